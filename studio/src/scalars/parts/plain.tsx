import { asText } from "../../ui/format";

const longestCell = 200;

function plainText(value: unknown): string {
  if (typeof value === "boolean") return value ? "Yes" : "No";
  return asText(value);
}

/** Any JSON value, without regard to its type. */
export function PlainView({ value }: { value: unknown }) {
  return typeof value === "object" ? <pre>{JSON.stringify(value, null, 2)}</pre> : <p>{plainText(value)}</p>;
}

export function PlainCell({ value }: { value: unknown }) {
  return plainText(value).slice(0, longestCell);
}
