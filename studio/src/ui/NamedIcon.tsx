import { useQuery } from "@tanstack/react-query";
import { Icon } from "lucide-react";
import { createElement, type ReactNode } from "react";

/** One of Lucide's icons, by the name that a schema gives. They are loaded only for a schema that names one. */
export function NamedIcon({ name, fallback = null }: { name: string | undefined; fallback?: ReactNode }) {
  const icons = useQuery({
    queryKey: ["icons"],
    queryFn: async () => new Map(Object.entries((await import("virtual:icons")).default)),
    enabled: name !== undefined,
    staleTime: "static",
    gcTime: Infinity,
  });
  const shapes = icons.data?.get(name?.replaceAll("-", "").toLowerCase() ?? "");
  if (!shapes) return fallback;
  return (
    <Icon iconNode={[]} aria-hidden="true" data-icon={name}>
      {shapes.map(([element, attributes], i) => createElement(element, { ...attributes, key: i }))}
    </Icon>
  );
}
