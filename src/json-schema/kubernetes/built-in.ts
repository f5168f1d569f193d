// A built-in resource is decoded into Go's types: a field must be known and of its type, and a null is a field left out.

import { quoted } from "../../text/display.js";
import { mismatchOf } from "../assertions.js";
import { ANYTHING } from "../data.js";
import { isKeywords, type Keywords } from "../registry.js";
import { missingKey, unknownKey, type Violation } from "../violation.js";
import { KUBERNETES } from "./formats.js";

type Path = Violation["path"];

const QUANTITY = /^\s*[-+]?(?:\d+\.?\d*|\.\d*)?(?:[KMGTPE]i|[numkMGTPE]|[eE][-+]?\d+)?\s*$/;
/** The fields that are listed as required, though the server has a default for them or takes their zero value. */
const OPTIONAL: ReadonlySet<string> = new Set(
  `ControllerRevision.revision CSIDriver.spec CSINode.spec CSINodeSpec.drivers
  CustomResourceDefinitionVersion.served CustomResourceDefinitionVersion.storage DeviceClass.spec EndpointSlice.endpoints
  Event.involvedObject HTTPHeader.value ISCSIPersistentVolumeSource.lun ISCSIVolumeSource.lun LimitRangeSpec.limits
  PodFailurePolicy.rules PodFailurePolicyOnPodConditionsPattern.status PreferredSchedulingTerm.preference
  PriorityClass.value ResourceClaim.spec ResourceClaimTemplate.spec ResourceClaimTemplateSpec.spec ResourcePool.generation
  RoleRef.apiGroup SleepAction.seconds Sysctl.value TokenRequest.audience TokenRequest.spec TokenRequestSpec.audiences`.split(
    /\s+/,
  ),
);

/** Checks values against the definitions of one OpenAPI document. */
export class Definitions {
  constructor(private readonly table: Keywords) {}

  /** The name of the definition that a schema refers to. OpenAPI 3 wraps the reference in `allOf`. */
  private nameOf(schema: Keywords): string | undefined {
    const { $ref } = Array.isArray(schema.allOf) && isKeywords(schema.allOf[0]) ? schema.allOf[0] : schema;
    return typeof $ref === "string" ? $ref.slice($ref.lastIndexOf("/") + 1) : undefined;
  }

  /** What a schema refers to. */
  targetsOf(schema: Keywords): unknown[] {
    const name = this.nameOf(schema);
    return name !== undefined && Object.hasOwn(this.table, name) ? [this.table[name]] : [];
  }

  /** Adds the violations of a value to `found`. `title` names a schema that is given without a reference. */
  check(given: unknown, value: unknown, path: Path, found: Violation[], title = ""): void {
    if (!isKeywords(given) || value === null || value === ANYTHING) return;
    const name = this.nameOf(given) ?? title;
    const [schema = given] = this.targetsOf(given) as Keywords[];
    const fault = name.endsWith(".RawExtension") ? undefined : this.faultOf(schema, value, name.endsWith(".Quantity"));
    if (fault !== undefined) found.push({ ...fault, path });
    else if (Array.isArray(value))
      for (const [index, item] of value.entries()) this.check(schema.items, item, [...path, index], found);
    else if (isKeywords(value)) this.checkFields(schema, name.slice(name.lastIndexOf(".") + 1), value, path, found);
  }

  private faultOf(schema: Keywords, value: unknown, isQuantity: boolean): Violation | undefined {
    // Go takes a list of numbers for bytes too.
    if (schema.format === "byte" && Array.isArray(value) && value.every(Number.isInteger)) return undefined;
    const isEither = schema.format === "int-or-string" || schema["x-kubernetes-int-or-string"] === true;
    const type = isQuantity ? ["number", "string"] : isEither ? ["integer", "string"] : schema.type;
    const wrong = mismatchOf({ type, enum: value === "" ? undefined : schema.enum }, value);
    if (wrong !== undefined) return wrong;
    if (isQuantity && typeof value === "string" && (value.trim() === "" || !QUANTITY.test(value)))
      return { message: `must be a quantity, such as ${quoted("250m")} or ${quoted("512Mi")}`, path: [] };
    const format = isEither ? "int32" : schema.format;
    // Go's decoder of base64 passes over line breaks.
    const own = format === "byte" && typeof value === "string" ? value.replace(/[\r\n]/g, "") : value;
    if (typeof format !== "string" || (format === "byte" && own === "") || KUBERNETES.hasFormat(own, format))
      return undefined;
    return { message: `must match format "${format}"`, path: [] };
  }

  private checkFields(schema: Keywords, name: string, value: Keywords, path: Path, found: Violation[]): void {
    const properties = isKeywords(schema.properties) ? schema.properties : undefined;
    const isClosed = properties !== undefined && schema["x-kubernetes-preserve-unknown-fields"] !== true;
    for (const [key, part] of Object.entries(value)) {
      if (properties !== undefined && Object.hasOwn(properties, key))
        this.check(properties[key], part, [...path, key], found);
      else if (isClosed) found.push({ ...unknownKey(key, Object.keys(properties)), path });
      else this.check(schema.additionalProperties, part, [...path, key], found);
    }
    // The server sets a resource's status aside, and fills in the templates' own.
    for (const key of Array.isArray(schema.required) && !path.includes("status") ? schema.required : [])
      if ((value[key] ?? null) === null && !OPTIONAL.has(`${name}.${key}`))
        found.push({ ...missingKey(key), path: [...path, key] });
  }
}
