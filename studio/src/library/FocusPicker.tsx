import { type CSSProperties, type KeyboardEvent, type PointerEvent, useId, useRef } from "react";
import type { Focus } from "../assets/asset";

interface Props {
  address: string;
  /** Width by height. */
  shape: number;
  focus: Focus;
  onChange: (focus: Focus) => void;
}

const crops = { Banner: 3, Wide: 16 / 9, Square: 1, Tall: 3 / 4 };
const middle = { x: 0.5, y: 0.5 };
const arrows: Partial<Record<string, [x: number, y: number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const clamped = (share: number) => Math.min(1, Math.max(0, share));
const percent = (share: number) => `${Math.round(share * 100)}%`;

export function FocusPicker({ address, shape, focus, onChange }: Props) {
  const hintId = useId();
  const point = useRef<HTMLButtonElement>(null);
  const moveTo = (x: number, y: number) => onChange({ x: Number(clamped(x).toFixed(2)), y: Number(clamped(y).toFixed(2)) });

  const follow = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent) => {
    if (!currentTarget.hasPointerCapture(pointerId)) return;
    const box = currentTarget.getBoundingClientRect();
    moveTo((clientX - box.left) / box.width, (clientY - box.top) / box.height);
  };
  const grab = (event: PointerEvent) => {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    follow(event);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const arrow = arrows[event.key];
    if (!arrow) return;
    event.preventDefault();
    const step = event.shiftKey ? 0.1 : 0.01;
    moveTo(focus.x + arrow[0] * step, focus.y + arrow[1] * step);
  };

  return (
    <div className="stack">
      <div className="stage">
        <div
          className="focus-area"
          style={{ "--shape": shape } as CSSProperties}
          onPointerDown={grab}
          onPointerMove={follow}
          onClick={() => point.current?.focus()}
        >
          <img src={address} alt="" draggable={false} />
          <button
            ref={point}
            type="button"
            aria-label="Focus"
            aria-describedby={hintId}
            style={{ left: percent(focus.x), top: percent(focus.y) }}
            onKeyDown={onKeyDown}
          />
        </div>
      </div>
      <div className="spread">
        <p id={hintId} className="hint">
          Click what a crop must keep, or move the point with the arrow keys.{" "}
          <span role="status">
            It is {percent(focus.x)} across and {percent(focus.y)} down.
          </span>
        </p>
        <button type="button" className="quiet" onClick={() => onChange(middle)}>
          Centre
        </button>
      </div>
      <div className="crops">
        {Object.entries(crops).map(([name, crop]) => (
          <figure key={name} style={{ flexGrow: crop }}>
            <img
              src={address}
              alt=""
              style={{ aspectRatio: crop, objectPosition: `${cropPosition(focus.x, crop / shape)} ${cropPosition(focus.y, shape / crop)}` }}
            />
            <figcaption className="hint">{name}</figcaption>
          </figure>
        ))}
      </div>
    </div>
  );
}

/** The server puts the focus in a crop's middle where it can, while CSS counts from one edge to the other. `kept` is the crop's share of this side. */
function cropPosition(focus: number, kept: number): string {
  return percent(kept >= 1 ? 0.5 : clamped((focus - kept / 2) / (1 - kept)));
}
