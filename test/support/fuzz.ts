// Property tests run briefly from a fixed seed. `npm run fuzz` sets these variables to run them longer from others.

/** The seed of this run. */
export const SEED = Number(process.env.FUZZ_SEED ?? 20_261_225);

/** How many cases to try, given the number for a quick run. */
export const runs = (quick) => Math.ceil(quick * Number(process.env.FUZZ_SCALE ?? 1));
