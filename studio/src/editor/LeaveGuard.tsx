import { useBeforeUnload, useBlocker } from "react-router";
import { Dialog } from "../ui/Dialog";

/** It asks at the moment of leaving, since half-typed input is known only to the form. */
export function LeaveGuard({ subject = "entry", hasUnsaved }: { subject?: string; hasUnsaved: () => boolean }) {
  const blocker = useBlocker(hasUnsaved);
  useBeforeUnload((event) => {
    if (hasUnsaved()) event.preventDefault();
  });
  return (
    blocker.state === "blocked" && (
      <Dialog title="Leave without saving?" onClose={blocker.reset}>
        <p>This {subject} has changes that are not saved.</p>
        <div className="actions">
          <button onClick={blocker.reset}>Stay</button>
          <button className="danger" onClick={blocker.proceed}>
            Leave
          </button>
        </div>
      </Dialog>
    )
  );
}
