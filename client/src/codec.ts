import { type ClientOptions, Transport } from "./transport.js";

/** For each model, the fields that can hold scalars with a codec (its key, such as "$date") or other models (their names). */
export type Shapes = Record<string, Record<string, readonly string[]>>;

/** A field may be a union, so each direction gives undefined for a value that is not this scalar's. */
interface Codec {
  decode: (json: unknown, baseUrl: string) => unknown;
  /** Not needed where JSON.stringify writes the value as the server reads it. */
  encode?: (value: unknown, baseUrl: string) => unknown;
}

const storedDate = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/;

/** The scalars whose JSON differs from the client's value. In a union, the first that takes a value converts it. */
const codecs: Record<string, Codec> = {
  $date: {
    decode: (json) => (typeof json === "string" && storedDate.test(json) && !Number.isNaN(Date.parse(json)) ? new Date(json) : undefined),
  },
  $asset: {
    decode: (json, baseUrl) => (typeof json === "string" && json.startsWith("/assets/") ? baseUrl + json : undefined),
    encode: (url, baseUrl) => (typeof url === "string" && url.startsWith(`${baseUrl}/assets/`) ? url.slice(baseUrl.length) : undefined),
  },
};

const codecsInOrder = Object.entries(codecs);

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

/** A transport that knows where a schema's values need a codec. */
export class Connection extends Transport {
  private readonly shapes: Shapes;

  constructor(options: ClientOptions, shapes: Shapes) {
    super(options);
    // An included asset is converted as a model would be whose one field is an address.
    this.shapes = { ...shapes, $asset: { url: ["$asset"] } };
  }

  /** `known` remembers objects, so that a value which grows is not decoded whole at every step. */
  decode(value: unknown, model: string, known?: WeakMap<object, unknown>): unknown {
    return this.convert(value, [model], "decode", known);
  }

  encode(value: unknown, model: string): unknown {
    return this.convert(value, [model], "encode");
  }

  private convert(value: unknown, holds: readonly string[], direction: keyof Codec, known?: WeakMap<object, unknown>): unknown {
    if (holds.length === 0) return value;
    for (const [name, codec] of codecsInOrder) {
      const scalar = holds.includes(name) ? codec[direction]?.(value, this.baseUrl) : undefined;
      if (scalar !== undefined) return scalar;
    }
    if (Array.isArray(value)) return value.map((item) => this.convert(item, holds, direction, known));
    if (!isPlainObject(value)) return value;
    if (known?.has(value)) return known.get(value);

    const tag = value["$type"];
    const models = typeof tag === "string" && holds.includes(tag) ? [tag] : holds;
    const converted = mapValues(value, (item, key) => {
      const inner = new Set(models.flatMap((model) => own(own(this.shapes, model), key) ?? []));
      return this.convert(item, Array.from(inner), direction, known);
    });
    known?.set(value, converted);
    return converted;
  }
}
