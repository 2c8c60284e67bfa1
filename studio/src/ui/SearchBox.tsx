import { useEffect, useEffectEvent, useState } from "react";
import { useSettled } from "./browser";

export function SearchBox({ text, onSearch }: { text: string; onSearch: (text: string) => void }) {
  // What is typed leads until typing pauses; after that `text` leads, so that Back works where it comes from the address.
  const [typed, setTyped] = useState<string>();
  const settled = useSettled(typed);
  if (typed === text) setTyped(undefined);

  const search = useEffectEvent(onSearch);
  useEffect(() => {
    if (settled !== undefined) search(settled);
  }, [settled]);
  return (
    <input
      type="search"
      aria-label="Search"
      placeholder="Search"
      value={typed ?? text}
      onChange={(event) => setTyped(event.target.value)}
    />
  );
}
