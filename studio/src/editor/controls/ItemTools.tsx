import { ArrowDown, ArrowUp, GripVertical, Trash2 } from "lucide-react";
import type { ComponentProps } from "react";

interface Props {
  name: string;
  index: number;
  count: number;
  grip: ComponentProps<"span">;
  onMove: (to: number) => void;
  onRemove: () => void;
}

/** The grip is for a mouse. The arrows do the same by keyboard or touch. */
export function ItemTools({ name, index, count, grip, onMove, onRemove }: Props) {
  return (
    <>
      {count > 1 && (
        <span className="grip" title="Drag to reorder" aria-hidden="true" {...grip}>
          <GripVertical />
        </span>
      )}
      <button type="button" className="icon" aria-label={`Move ${name} up`} aria-disabled={index === 0} onClick={() => onMove(index - 1)}>
        <ArrowUp />
      </button>
      <button
        type="button"
        className="icon"
        aria-label={`Move ${name} down`}
        aria-disabled={index === count - 1}
        onClick={() => onMove(index + 1)}
      >
        <ArrowDown />
      </button>
      <button type="button" className="icon" aria-label={`Remove ${name}`} onClick={onRemove}>
        <Trash2 />
      </button>
    </>
  );
}
