import { type KeyboardEvent, type ReactNode, useId, useRef } from "react";

/** A button with a popover of actions, which the browser closes on Escape or a click elsewhere. */
export function Menu({ name, face, className, children }: { name?: string; face: ReactNode; className?: string; children: ReactNode }) {
  const id = useId();
  const button = useRef<HTMLButtonElement>(null);

  const place = ({ style }: HTMLElement) => {
    const box = button.current?.getBoundingClientRect();
    if (!box) return;
    const [isLow, isLeft] = [box.top > innerHeight * 0.6, box.left < innerWidth / 2];
    style.inset = [
      isLow ? "auto" : `${box.bottom + 4}px`,
      isLeft ? "auto" : `${document.documentElement.clientWidth - box.right}px`,
      isLow ? `${innerHeight - box.top + 4}px` : "auto",
      isLeft ? `${box.left}px` : "auto",
    ].join(" ");
  };

  const onKeyDown = (event: KeyboardEvent) => {
    const menu = document.getElementById(id);
    if ((event.key !== "ArrowDown" && event.key !== "ArrowUp") || !menu?.matches(":popover-open")) return;
    event.preventDefault();
    const items = [...menu.querySelectorAll<HTMLElement>("button, a, input")];
    const index = items.findIndex((item) => item === document.activeElement);
    items.at(event.key === "ArrowDown" ? (index + 1) % items.length : Math.max(index, 0) - 1)?.focus();
  };

  return (
    <>
      <button onKeyDown={onKeyDown} ref={button} type="button" className={className} popoverTarget={id} aria-label={name} title={name}>
        {face}
      </button>
      <div
        id={id}
        popover="auto"
        className="menu"
        onKeyDown={onKeyDown}
        onBeforeToggle={(event) => place(event.currentTarget)}
        onClick={(event) => event.currentTarget.hidePopover()}
      >
        {children}
      </div>
    </>
  );
}
