/** One bad value in a request. `path` reads like `slides[2].title`. */
export interface FieldError {
  path: string;
  code: string;
  message: string;
  /** The id of another entry that is in the way. */
  entry?: string;
}

/** Every failure of the client. `status` is 0 when no answer came from the server. */
export class QuoinError extends Error {
  readonly status: number;
  readonly code: string;
  readonly errors: FieldError[];
  /** The compose job that failed, which can be retried. */
  declare readonly job?: string;

  constructor(message: string, details: { code: string; status?: number; errors?: FieldError[]; cause?: unknown }) {
    super(message);
    this.name = "QuoinError";
    this.status = details.status ?? 0;
    this.code = details.code;
    this.errors = details.errors ?? [];
    if (details.cause !== undefined) Object.assign(this, { cause: details.cause });
  }
}

export function invalidArgument(message: string): QuoinError {
  return new QuoinError(message, { code: "invalid_argument" });
}

/** Whether trying again may help. While a server restarts, its proxy can answer with any status, but not with Quoin's codes. */
export function isOutage(error: unknown): boolean {
  if (!(error instanceof QuoinError) || error.status === 401 || error.status === 403) return false;
  return ["network_error", "bad_response"].includes(error.code) || error.status === 408 || error.status === 429 || error.status >= 500;
}
