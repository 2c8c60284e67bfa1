import {
  focusManager,
  keepPreviousData,
  MutationCache,
  QueryCache,
  QueryClient,
  useInfiniteQuery,
  useMutation,
  useQuery,
} from "@tanstack/react-query";
import { toast } from "../ui/overlays";
import { send, statusOf } from "./http";

export interface Page<T> {
  items: T[];
  nextCursor: string | null;
}

export interface User {
  id: string;
  /** Null for someone who came in by a one-time link. */
  email: string | null;
  role: "admin" | "editor";
}

interface Session {
  user: User | null;
  dev: boolean;
  llm: string | null;
  site: { url: string } | null;
  placeholder: boolean;
}

export interface Job {
  id: string;
  model: string;
  state: string;
  prompt: string;
  actor: string;
  entry: string | null;
  createdAt: string;
  llm?: string;
  usage?: { inputTokens: number; outputTokens: number };
  error?: { message: string };
}

type Query = Record<string, string | number | boolean | undefined>;

const sessionPath = "/api/session";

function noticeSignOut(error: unknown): void {
  if (statusOf(error) === 401) void queries.invalidateQueries({ queryKey: [sessionPath] });
}

// By default only a change of tab reads the page again, and not a return from a window beside it.
addEventListener("focus", () => focusManager.onFocus());

export const queries: QueryClient = new QueryClient({
  queryCache: new QueryCache({ onError: noticeSignOut }),
  mutationCache: new MutationCache({ onError: noticeSignOut }),
  defaultOptions: {
    // The server is often on this machine, where being offline is no obstacle.
    queries: { networkMode: "always", retry: (failures, error) => statusOf(error) === 0 && failures < 1 },
    mutations: { networkMode: "always" },
  },
});

interface GetOptions {
  refetchInterval?: number | false;
  enabled?: boolean;
  staleTime?: number;
  /** The answer is read again when this changes. */
  version?: number;
}

export function useGet<T>(path: string, query?: Query, { version, ...options }: GetOptions = {}) {
  return useQuery({ queryKey: [path, query, version], queryFn: ({ signal }) => send<T>("GET", path, { query, signal }), ...options });
}

/** A list that grows by "Show more". With `keepsPrevious`, the last one stays while that of another query loads. */
export function usePages<T>(path: string, query?: Query, { keepsPrevious = false } = {}) {
  return useInfiniteQuery({
    queryKey: [path, query, "pages"],
    initialPageParam: undefined as string | undefined,
    queryFn: ({ pageParam, signal }) => send<Page<T>>("GET", path, { query: { ...query, cursor: pageParam }, signal }),
    getNextPageParam: (page) => page.nextCursor,
    placeholderData: keepsPrevious ? keepPreviousData : undefined,
    select: ({ pages }) => pages.flatMap((page) => page.items),
  });
}

export function useSession() {
  return useGet<Session>(sessionPath, undefined, { staleTime: 30_000 });
}

/** A write, after which everything on the page is read again. With `done`, its outcome is a toast; else the caller shows `error`. */
export function useAction<Input = void, Output = unknown>(run: (input: Input) => Promise<Output>, done?: string) {
  return useMutation({
    mutationFn: run,
    onSuccess: () => {
      if (done) toast(done);
      void queries.invalidateQueries();
    },
    onError: (error) => {
      if (done) toast(error.message, "bad");
    },
  });
}
