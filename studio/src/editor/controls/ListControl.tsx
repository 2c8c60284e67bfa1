import { ChevronsDownUp, ChevronsUpDown, Plus } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { memberLabel } from "../../schema/labels";
import { findModel, membersOf, nameOf, useSchema } from "../../schema/lookup";
import type { FieldType } from "../../schema/types";

import { type ControlProps, Frame } from "../../ui/Frame";
import { Menu } from "../../ui/Menu";
import { NamedIcon } from "../../ui/NamedIcon";
import { blankValue } from "../../values/blank";
import { memberFor } from "../../values/members";
import { titleOf } from "../../values/title";
import { Control } from "./Control";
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
  const [folded, setFolded] = useState<unknown[]>([]);

  // The focus goes into a new item, and from a removed one to the Add button.
  const list = useRef<HTMLDivElement>(null);
  const [focus, setFocus] = useState<{ on: string }>();
  useEffect(() => {
    if (focus) list.current?.querySelector<HTMLElement>(focus.on)?.focus();
  }, [focus]);
  const hasRoom = items.length < (control.field?.maxItems ?? Infinity);
  const add = (type: FieldType, index = items.length) => {
    setKeys(keys.toSpliced(index, 0, Math.max(-1, ...keys) + 1));
    control.onChange(items.toSpliced(index, 0, blankValue(schema, type)));
    setFocus({ on: `:scope > :nth-child(${index + 1}) :is(input:not([hidden]), textarea, select, .drop-zone button, .add)` });
  };
  const spread = (index: number, values: unknown[]) => {
    const newKeys = values.slice(1).map((_, i) => Math.max(...keys) + 1 + i);
    setKeys(keys.toSpliced(index + 1, 0, ...newKeys));
    control.onChange(items.toSpliced(index, 1, ...values));
  };
  const remove = (index: number) => {
    rearrange((list) => list.toSpliced(index, 1));
    setFolded(folded.filter((key) => key !== keys[index]));
    setFocus({ on: ":scope > .add" });
  };

  return (
    <Frame control={control}>
      <div ref={list} className="items">
        {items.map((value, i) => {
          const type = (isBlocks && memberFor(members, value)) || item;
          const name = `${isBlocks ? memberLabel(schema, type) : control.name} ${i + 1}`;
          const [model, isFolded] = [isBlocks ? findModel(schema, nameOf(type)) : undefined, folded.includes(keys[i])];
          return (
            <div key={keys[i]} className={isBlocks || type.kind === "list" ? "block" : "item"} data-folded={isFolded} {...dragging.item(i)}>
              <Control
                name={name}
                path={`${control.path}[${i}]`}
                type={type}
                within={control.field ?? control.within}
                value={value}
                onChange={(next) => control.onChange(items.with(i, next))}
                onMany={(values) => spread(i, values)}
                onEnter={() => hasRoom && value !== null && add(item, i + 1)}
                tools={
                  <>
                    {model && isFolded && <span className="gist">{titleOf(model, value)}</span>}
                    {model && (
                      <button
                        type="button"
                        className="icon"
                        aria-label={`Fold ${name}`}
                        aria-pressed={isFolded}
                        onClick={() => setFolded(isFolded ? folded.filter((key) => key !== keys[i]) : [...folded, keys[i]])}
                      >
                        {isFolded ? <ChevronsUpDown /> : <ChevronsDownUp />}
                      </button>
                    )}
                    <ItemTools
                      name={name}
                      index={i}
                      count={items.length}
                      grip={dragging.grip(i)}
                      onMove={(to) => move(i, to)}
                      onRemove={() => remove(i)}
                    />
                  </>
                }
              />
            </div>
          );
        })}
        {hasRoom &&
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
                  <NamedIcon name={findModel(schema, nameOf(member))?.form?.icon} />
                  {memberLabel(schema, member)}
                </button>
              ))}
            </Menu>
          ) : (
            <button type="button" className="add" aria-label={`Add to ${control.name}`} onClick={() => add(item)}>
              <Plus />
              Add
            </button>
          ))}
      </div>
    </Frame>
  );
}
