import { useSyncExternalStore } from "react";
import { Dialog } from "./Dialog";

interface Question {
  title: string;
  detail: string;
  action: string;
}

let shown: { toast?: { text: string; tone: string }; question?: Question & { answer: (isYes: boolean) => void } } = {};
let notify: (() => void) | undefined;
let toastTimer: ReturnType<typeof setTimeout> | undefined;

function show(change: typeof shown): void {
  shown = { ...shown, ...change };
  notify?.();
}

function subscribe(listener: () => void) {
  notify = listener;
  return () => (notify = undefined);
}

export function toast(text: string, tone: "good" | "bad" = "good"): void {
  show({ toast: { text, tone } });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(dismissToast, tone === "bad" ? 12_000 : 3000);
}

export function dismissToast(): void {
  show({ toast: undefined });
}

/** Runs `proceed` if the user agrees. */
export function confirm(question: Question, proceed: () => void): void {
  const answer = (isYes: boolean) => {
    show({ question: undefined });
    if (isYes) proceed();
  };
  show({ question: { ...question, answer } });
}

export function Overlays() {
  const { toast, question } = useSyncExternalStore(subscribe, () => shown);
  return (
    <>
      <div role="status" className="toasts">
        {toast && <p className={`toast ${toast.tone}`}>{toast.text}</p>}
      </div>
      {question && (
        <Dialog title={question.title} onClose={() => question.answer(false)}>
          <p>{question.detail}</p>
          <div className="actions">
            <button onClick={() => question.answer(false)}>Cancel</button>
            <button className="danger" onClick={() => question.answer(true)}>
              {question.action}
            </button>
          </div>
        </Dialog>
      )}
    </>
  );
}
