import { Plus } from "lucide-react";
import { useState } from "react";
import { blankValue } from "../../schema/blank";
import { memberFor, membersOf, nameOf, useSchema } from "../../schema/lookup";
import type { FieldType } from "../../schema/types";
import { label } from "../../ui/format";
import { Menu } from "../../ui/Menu";
import { Control } from "./Control";
import { type ControlProps, Frame } from "./Frame";
import { ItemTools } from "./ItemTools";
import { useDragOrder } from "./useDragOrder";

export function ListControl({ item, ...control }: ControlProps & { item: FieldType }) {
  const schema = useSchema();
  const items: unknown[] = Array.isArray(control.value) ? control.value : [];
  const members = membersOf(schema, item);
  const isBlocks = members.every((member) => member.kind === "model");

  // Keys move with their items, so that focus and half-typed input follow a reordering.
  const [movedKeys, setKeys] = useState<number[]>([]);
  const keys = items.map((_, i) => movedKeys[i] ?? Math.max(-1, ...movedKeys) + 1 + i);
  const rearrange = (change: <T>(list: T[]) => T[]) => {
    setKeys(change(keys));
    control.onChange(change(items));
  };
  const move = (from: number, to: number) => {
    if (to >= 0 && to < items.length) rearrange((list) => list.toSpliced(from, 1).toSpliced(to, 0, ...list.slice(from, from + 1)));
  };
  const dragging = useDragOrder(move);
  const add = (type: FieldType) => control.onChange([...items, blankValue(schema, type)]);

  return (
    <Frame control={control}>
      <>
        {items.map((value, i) => {
          const type = (isBlocks && memberFor(members, value)) || item;
          const name = `${isBlocks ? label(nameOf(type)) : control.name} ${i + 1}`;
          return (
            <div key={keys[i]} className={isBlocks || type.kind === "list" ? "block" : "item"} {...dragging.item(i)}>
              <Control
                name={name}
                path={`${control.path}[${i}]`}
                type={type}
                value={value}
                onChange={(next) => control.onChange(items.with(i, next))}
                tools={
                  <ItemTools
                    name={name}
                    index={i}
                    count={items.length}
                    grip={dragging.grip(i)}
                    onMove={(to) => move(i, to)}
                    onRemove={() => rearrange((list) => list.toSpliced(i, 1))}
                  />
                }
              />
            </div>
          );
        })}
        {items.length < (control.field?.maxItems ?? Infinity) &&
          (isBlocks && members.length > 1 ? (
            <Menu
              className="add"
              name={`Add to ${control.name}`}
              face={
                <>
                  <Plus />
                  Add
                </>
              }
            >
              {members.map((member, i) => (
                <button key={i} type="button" onClick={() => add(member)}>
                  {label(nameOf(member))}
                </button>
              ))}
            </Menu>
          ) : (
            <button type="button" className="add" aria-label={`Add to ${control.name}`} onClick={() => add(item)}>
              <Plus />
              Add
            </button>
          ))}
      </>
    </Frame>
  );
}
