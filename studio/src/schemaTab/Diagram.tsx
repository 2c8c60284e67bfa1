import { Graph, layout } from "@dagrejs/dagre";
import { useMemo } from "react";
import { membersOf, nameOf, useSchema } from "../schema/lookup";
import type { FieldType, Schema } from "../schema/types";

interface Point {
  x: number;
  y: number;
}

const [rowHeight, characterWidth, padding] = [22, 7.4, 12];

function targetsOf(schema: Schema, type: FieldType): FieldType[] {
  return membersOf(schema, type).flatMap((member) => {
    // A union can hold a list of itself, so a list inside one is not opened further.
    if (member.kind === "list") return member === type ? targetsOf(schema, member.item) : [];
    return member.kind === "model" || member.kind === "reference" ? [member] : [];
  });
}

function arrange(schema: Schema) {
  const graph = new Graph().setGraph({ rankdir: "LR", nodesep: 24, ranksep: 72, marginx: 16, marginy: 16 });
  // Numbers name the nodes, since a model may be called anything.
  const nodeOf = (name: string) => String(schema.models.findIndex((model) => model.name === name));

  const boxes = schema.models.map((model) => {
    const longest = Math.max(model.name.length, ...model.fields.map((field) => field.name.length + nameOf(field.type).length + 3));
    const box = {
      model,
      x: 0,
      y: 0,
      width: Math.max(140, longest * characterWidth + 2 * padding),
      height: (model.fields.length + 2) * rowHeight,
    };
    graph.setNode(nodeOf(model.name), box);
    return box;
  });
  const links = schema.models.flatMap((model) =>
    [...new Map(model.fields.flatMap((field) => targetsOf(schema, field.type)).map((target) => [nameOf(target), target.kind]))].map(
      ([name, kind]) => {
        const link = { kind, points: [] as Point[] };
        graph.setEdge(nodeOf(model.name), nodeOf(name), link);
        return link;
      },
    ),
  );
  layout(graph);
  return { boxes, links, size: graph.graph() as { width: number; height: number } };
}

export function Diagram() {
  const schema = useSchema();
  const { boxes, links, size } = useMemo(() => arrange(schema), [schema]);
  return (
    <>
      <div className="diagram" tabIndex={0}>
        <svg width={size.width} height={size.height} role="img" aria-label="The models and their links">
          <marker id="arrow" viewBox="0 0 8 8" refX={8} refY={4} markerWidth={7} markerHeight={7} orient="auto">
            <path d="M0 0 8 4 0 8z" />
          </marker>
          {links.map(({ kind, points }, i) => (
            <polyline key={i} className={kind} points={points.map(({ x, y }) => `${x},${y}`).join(" ")} markerEnd="url(#arrow)" />
          ))}
          {boxes.map(({ model, x, y, width, height }) => (
            <g key={model.name} data-stored={model.stored} transform={`translate(${x - width / 2} ${y - height / 2})`}>
              <rect width={width} height={height} rx={8} />
              <text className="model-name" x={padding} y={rowHeight}>
                {model.name}
              </text>
              {model.fields.map((field, row) => (
                <g key={field.name} transform={`translate(0 ${(row + 2.3) * rowHeight})`}>
                  <text x={padding}>{field.name}</text>
                  <text className="field-type" x={width - padding} textAnchor="end">
                    {nameOf(field.type)}
                  </text>
                </g>
              ))}
            </g>
          ))}
        </svg>
      </div>
      <p className="hint">Collections have a coloured edge. A solid line is a reference, and a dashed line a nested model.</p>
    </>
  );
}
