import { type DragEvent, useState } from "react";

/** Props for each item of a list and for its grip. A list ignores drags that began in another, such as one nested in it. */
export function useDragOrder(move: (from: number, to: number) => void) {
  const [drag, setDrag] = useState<{ from: number; over: number }>();
  const sideOf = (index: number) => {
    if (drag?.over !== index || drag.from === index) return undefined;
    return drag.from < index ? "after" : "before";
  };

  return {
    grip: (index: number) => ({
      draggable: true,
      onDragStart: ({ currentTarget, dataTransfer }: DragEvent<HTMLElement>) => {
        const item = currentTarget.closest(".block, .item") ?? currentTarget;
        dataTransfer.effectAllowed = "move";
        // Some browsers start no drag without data, and plain text could be dropped into an input.
        dataTransfer.setData("application/x-quoin-item", "");
        dataTransfer.setDragImage(item, currentTarget.getBoundingClientRect().left - item.getBoundingClientRect().left, 20);
        setDrag({ from: index, over: index });
      },
      onDragEnd: () => setDrag(undefined),
    }),
    item: (index: number) =>
      drag && {
        "data-drop": sideOf(index),
        onDragOver: (event: DragEvent) => {
          event.preventDefault();
          if (drag.over !== index) setDrag({ ...drag, over: index });
        },
        onDrop: (event: DragEvent) => {
          event.preventDefault();
          move(drag.from, index);
        },
      },
  };
}
