import { type ReactNode, useEffect, useRef } from "react";
import { Link, useParams } from "react-router";
import { useTitle } from "./browser";
import { Missing } from "./Notice";

export function Page({
  title,
  above,
  beside,
  actions,
  children,
}: {
  title: string;
  above?: ReactNode;
  beside?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}) {
  useTitle(`${title} · Quoin`);
  // The link that led here may be gone, and the focus with it.
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    if (document.activeElement === document.body) heading.current?.focus({ preventScroll: true });
  }, []);
  return (
    <>
      <header className="page-header">
        <div className="heading">
          {above && <span className="above">{above}</span>}
          <h1 ref={heading} tabIndex={-1}>
            {title}
          </h1>
          {beside}
        </div>
        <div className="actions">{actions}</div>
      </header>
      <div className="page stack">{children}</div>
    </>
  );
}

/** Views under one address. The first is shown when the address names none. */
export function Tabs({ base, views }: { base: string; views: Record<string, [name: string, content: ReactNode]> }) {
  const current = useParams().view ?? Object.keys(views)[0] ?? "";
  return (
    <>
      <nav className="tabs" aria-label="Views">
        {Object.entries(views).map(([view, [name]]) => (
          <Link key={view} to={`${base}/${view}`} aria-current={view === current ? "page" : undefined}>
            {name}
          </Link>
        ))}
      </nav>
      {views[current]?.[1] ?? <Missing />}
    </>
  );
}
