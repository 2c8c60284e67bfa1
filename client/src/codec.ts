import { type ClientOptions, Transport } from "./transport.js";

/** For each model, the fields that can hold dates ("$date"), assets ("$asset") or other models (their names). */
export type Shapes = Record<string, Record<string, readonly string[]>>;

type ConvertText = (text: string, holds: readonly string[]) => unknown;

const storedDate = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/;

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

export function mapValues(source: Record<string, unknown>, map: (value: unknown, key: string) => unknown): Record<string, unknown> {
  return Object.fromEntries(Object.entries(source).map(([key, value]) => [key, map(value, key)]));
}

/** Fields may be called "constructor" or "toString", which every object inherits. */
function own<T>(record: Record<string, T> | undefined, key: string): T | undefined {
  return record && Object.prototype.hasOwnProperty.call(record, key) ? record[key] : undefined;
}

/** A transport that knows where a schema's values hold dates and assets. */
export class Connection extends Transport {
  private readonly shapes: Shapes;

  constructor(options: ClientOptions, shapes: Shapes) {
    super(options);
    this.shapes = shapes;
  }

  /** `known` remembers objects, so that a value which grows is not decoded whole at every step. */
  decode(value: unknown, model: string, known?: WeakMap<object, unknown>): unknown {
    const convertText: ConvertText = (text, holds) => {
      if (holds.includes("$date") && storedDate.test(text)) return new Date(text);
      return holds.includes("$asset") && text.startsWith("/assets/") ? this.baseUrl + text : text;
    };
    return this.convert(value, [model], convertText, known);
  }

  encode(value: unknown, model: string): unknown {
    return this.convert(value, [model], (text, holds) =>
      holds.includes("$asset") && text.startsWith(`${this.baseUrl}/assets/`) ? text.slice(this.baseUrl.length) : text,
    );
  }

  private convert(value: unknown, holds: readonly string[], convertText: ConvertText, known?: WeakMap<object, unknown>): unknown {
    if (holds.length === 0) return value;
    if (typeof value === "string") return convertText(value, holds);
    if (Array.isArray(value)) return value.map((item) => this.convert(item, holds, convertText, known));
    if (!isPlainObject(value)) return value;
    if (known?.has(value)) return known.get(value);

    const tag = value["$type"];
    const models = typeof tag === "string" && holds.includes(tag) ? [tag] : holds;
    const converted = mapValues(value, (item, key) => {
      const inner = new Set(models.flatMap((model) => own(own(this.shapes, model), key) ?? []));
      return this.convert(item, Array.from(inner), convertText, known);
    });
    known?.set(value, converted);
    return converted;
  }
}
