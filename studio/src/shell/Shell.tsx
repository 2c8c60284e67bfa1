import { Boxes, File, Images, Menu, Sparkles, SquareTerminal, Table2 } from "lucide-react";
import { Fragment, useState } from "react";
import { NavLink, Outlet } from "react-router";
import { basePath } from "../api/base";
import { path } from "../api/http";
import { type User, useSession } from "../api/queries";
import { labelOf } from "../schema/labels";
import { SchemaContext } from "../schema/lookup";
import { Dialog } from "../ui/Dialog";
import { NamedIcon } from "../ui/NamedIcon";
import { Badge, PendingPage } from "../ui/Notice";
import { AccountMenu } from "./AccountMenu";
import { SignIn, SignInForm } from "./SignIn";
import { useProject } from "./useProject";

export function Shell() {
  const session = useSession();
  const [lastUser, setLastUser] = useState<User>();
  const user = session.data?.user;
  if (user && user !== lastUser) setLastUser(user);

  if (!session.data)
    return (
      <main>
        <PendingPage query={session} />
      </main>
    );
  if (!lastUser) return <SignIn />;
  return (
    <>
      <Workspace user={lastUser} />
      {/* The page stays underneath, so that unsaved work survives a session's end. */}
      {!user && (
        <Dialog title="Your session has ended" onClose={() => location.reload()}>
          <SignInForm />
        </Dialog>
      )}
    </>
  );
}

function Workspace({ user }: { user: User }) {
  const { schema, dev } = useProject({ isWatching: true });
  const [isOpen, setOpen] = useState(false);
  const collections = schema.data?.models.filter((model) => model.stored) ?? [];
  const apps = collections.filter((model) => model.dialect === "flowform");
  const linksIn = (group: string | undefined) =>
    collections
      .filter(({ form }) => form?.group === group)
      .map((model) => (
        <NavLink key={model.name} to={path`/studio/content/${model.name}`}>
          <NamedIcon name={model.form?.icon} fallback={model.singleton ? <File /> : <Table2 />} />
          {labelOf(model)}
        </NavLink>
      ));

  return (
    <div className="shell">
      <a className="skip" href="#content">
        Skip to content
      </a>
      <aside className="sidebar" data-open={isOpen}>
        <div className="brand">
          <img src={`${basePath}/studio/static/icon.svg`} alt="" width={22} height={22} />
          Quoin
          <button className="icon" aria-label="Menu" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            <Menu />
          </button>
        </div>
        <nav aria-label="Studio" onClick={() => setOpen(false)}>
          <h2>Content</h2>
          {linksIn(undefined)}
          <NavLink to="/studio/assets">
            <Images />
            Assets
          </NavLink>
          {[...new Set(collections.flatMap(({ form }) => form?.group ?? []))].map((group) => (
            <Fragment key={group}>
              <h2>{group}</h2>
              {linksIn(group)}
            </Fragment>
          ))}
          {apps.length > 0 && <h2>Apps</h2>}
          {apps.map((model) => (
            <NavLink key={model.name} to={path`/app/${model.name}`}>
              <Sparkles />
              {labelOf(model)} app
            </NavLink>
          ))}
          <h2>Project</h2>
          <NavLink to="/studio/schema">
            <Boxes />
            Schema
            {dev?.errors.length ? <Badge state="failed">Errors</Badge> : dev?.plan && <Badge state="warning">Pending</Badge>}
          </NavLink>
          {user.role === "admin" && (
            <NavLink to="/studio/developer">
              <SquareTerminal />
              Developer
            </NavLink>
          )}
        </nav>
        <AccountMenu user={user} />
      </aside>
      <main id="content">
        {schema.data ? (
          <SchemaContext value={schema.data}>
            <Outlet />
          </SchemaContext>
        ) : (
          <PendingPage query={schema} />
        )}
      </main>
    </div>
  );
}
