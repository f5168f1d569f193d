// The build makes this module from scripts/meta-schemas.cjs.
declare module "meta-schemas" {
  const schemas: readonly Record<string, unknown>[];
  export default schemas;
}
