// Each file function is written once, as a generator of the calls that it makes. Its async and blocking versions differ
// only in how they run those calls.

interface Call {
  readonly blocking: () => unknown;
  readonly promised: () => unknown;
}

/** Work that gives a `T`. Use it with `yield*` inside other steps. */
export type Steps<T> = Generator<Call, T, unknown>;

/** One call, in both of its forms. */
export function* call<T>(blocking: () => T, promised: () => T | Promise<T>): Steps<T> {
  return (yield { blocking, promised }) as T;
}

/** Carries out steps at once. */
export function runBlocking<T>(steps: Steps<T>): T {
  let step = steps.next();
  while (!step.done) {
    let result: unknown;
    try {
      result = step.value.blocking();
    } catch (error) {
      step = steps.throw(error);
      continue;
    }
    step = steps.next(result);
  }
  return step.value;
}

/** Carries out steps without blocking. */
export async function runPromised<T>(steps: Steps<T>): Promise<T> {
  let step = steps.next();
  while (!step.done) {
    let result: unknown;
    try {
      result = await step.value.promised();
    } catch (error) {
      step = steps.throw(error);
      continue;
    }
    step = steps.next(result);
  }
  return step.value;
}
