import { send } from "../api/http";
import { useAction, useSession } from "../api/queries";
import type { DevState, PlanStep } from "../shell/useProject";
import { count } from "../ui/format";
import { Badge } from "../ui/Notice";
import { confirm } from "../ui/overlays";

export function PendingChanges({ dev: { errors, plan, files } }: { dev: DevState }) {
  const isAdmin = useSession().data?.user?.role === "admin";
  const apply = useAction(
    () => send("POST", "/api/schema/apply", { json: { files, force: true, baseVersion: plan?.baseVersion } }),
    "Applied",
  );

  if (errors.length > 0) {
    return (
      <section className="card stack">
        <h2>The saved schema has errors</h2>
        <p className="hint">The last good schema stays in force until they are fixed.</p>
        {errors.map((error, i) => (
          <pre key={i} className="notice bad" tabIndex={0}>
            {error}
          </pre>
        ))}
      </section>
    );
  }
  if (!plan) return null;

  const lost = plan.operations.reduce((sum, step) => sum + (step.lost ?? 0), 0);
  const question = {
    title: "Apply this plan?",
    detail: `${count(lost, "value")} will no longer be read. “quoin sync --undo” takes this back.`,
    action: "Apply",
  };
  return (
    <section className="card stack">
      <h2>{plan.blocked.length > 0 ? "Existing entries block this change" : "A change is waiting"}</h2>
      {[...plan.blocked, ...plan.operations].map((step, i) => (
        <Step key={i} step={step} />
      ))}
      {isAdmin && plan.blocked.length === 0 && (
        <div className="actions">
          <button
            className="primary"
            disabled={apply.isPending}
            onClick={() => (lost > 0 ? confirm(question, apply.mutate) : apply.mutate())}
          >
            Apply
          </button>
        </div>
      )}
    </section>
  );
}

function Step({ step }: { step: PlanStep }) {
  return (
    <div>
      <Badge state={step.impact ?? "blocked"} /> {step.description}
      {step.affected > 0 && (
        <p className="hint">
          {count(step.affected, "entry", "entries")} affected{step.lost ? `, ${count(step.lost, "value")} lost` : ""}
        </p>
      )}
      {step.examples?.map(({ id, value }) => (
        <p key={id} className="hint">
          <code>{id}</code>
          {value && ` has ${value}`}
        </p>
      ))}
    </div>
  );
}
