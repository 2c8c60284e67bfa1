import { useBeforeUnload, useBlocker } from "react-router";
import { Dialog } from "../ui/Dialog";

/** Rendered only while there is unsaved work. */
export function LeaveGuard() {
  const blocker = useBlocker(true);
  useBeforeUnload((event) => event.preventDefault());
  return (
    blocker.state === "blocked" && (
      <Dialog title="Leave without saving?" onClose={blocker.reset}>
        <p>This entry has changes that are not saved.</p>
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
