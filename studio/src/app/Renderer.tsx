import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Component, type ComponentType, type ReactNode } from "react";
import { addressOf, basePath } from "../api/base";
import { isPlainObject, path } from "../api/http";
import { useGet, useSession } from "../api/queries";

interface RendererProps {
  value: unknown;
  index: number;
  streaming: boolean;
}

async function load(
  name: string,
  { version, names }: { version: string; names: string[] },
): Promise<{ View?: ComponentType<RendererProps>; problem?: string }> {
  if (!names.includes(name)) return { problem: `There is no renderers/${name}.tsx.` };
  try {
    const module = (await import(/* @vite-ignore */ basePath + path`/renderers/${version}/${name}`)) as {
      default?: ComponentType<RendererProps>;
    };
    return module.default ? { View: module.default } : { problem: `renderers/${name}.tsx has no default export.` };
  } catch (error) {
    return { problem: `The renderer ${name} did not load: ${(error as Error).message}` };
  }
}

/** A renderer puts an asset's path straight into the page, so it is given the one that works there. */
function withAddresses(value: unknown): unknown {
  if (typeof value === "string") return addressOf(value);
  if (Array.isArray(value)) return value.map(withAddresses);
  return isPlainObject(value) ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withAddresses(item)])) : value;
}

/** Rendered once on a page, where it makes a saved renderer reload under `quoin dev`. */
export function RendererWatcher() {
  useGet("/renderers", undefined, { refetchInterval: useSession().data?.dev === true && 1000 });
  return null;
}

/** The project's own component, or `children` and the reason why not. A list gives the reason once, at its first item. */
export function Renderer({ name, children, ...props }: RendererProps & { name: string; children: ReactNode }) {
  const listing = useGet<{ version: string; names: string[] }>("/renderers", undefined, { staleTime: Infinity });
  const files = listing.data;
  const { View, problem = listing.error?.message } =
    useQuery({
      queryKey: ["renderer", name, files],
      queryFn: () => files && load(name, files),
      enabled: Boolean(files),
      staleTime: "static",
      placeholderData: keepPreviousData,
    }).data ?? {};

  if (!View) return problem && <Fallback problem={props.index === 0 && problem}>{children}</Fallback>;
  return (
    <Boundary
      View={View}
      streaming={props.streaming}
      fallback={(message) => <Fallback problem={!props.streaming && `The renderer ${name} failed: ${message}`}>{children}</Fallback>}
    >
      <View {...props} value={basePath ? withAddresses(props.value) : props.value} />
    </Boundary>
  );
}

function Fallback({ problem, children }: { problem: string | false; children: ReactNode }) {
  return (
    <>
      {problem && (
        <p className="notice" role="status">
          {problem.replace(/\.?\s*$/, ".")} The default view is shown.
        </p>
      )}
      {children}
    </>
  );
}

interface BoundaryProps {
  View: unknown;
  streaming: boolean;
  fallback: (message: string) => ReactNode;
  children: ReactNode;
}

class Boundary extends Component<BoundaryProps, { message?: string }> {
  override state: { message?: string } = {};

  static getDerivedStateFromError(error: unknown) {
    return { message: error instanceof Error ? error.message : String(error) };
  }

  /** A renderer that threw on half a value gets another chance with the whole, and so does one that was saved anew. */
  override componentDidUpdate(before: BoundaryProps) {
    const hasChanged = before.View !== this.props.View || before.streaming !== this.props.streaming;
    if (hasChanged && this.state.message !== undefined) this.setState({ message: undefined });
  }

  override render() {
    return this.state.message === undefined ? this.props.children : this.props.fallback(this.state.message);
  }
}
