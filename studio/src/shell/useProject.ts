import { useEffect } from "react";
import { useGet, useSession } from "../api/queries";
import type { SourceFile, SyncedSchema } from "../schema/types";

export interface PlanStep {
  description: string;
  impact?: string;
  affected: number;
  lost?: number;
  examples?: { id: string; value: string | null }[];
}

export interface DevState {
  version: number;
  errors: string[];
  plan: { operations: PlanStep[]; blocked: PlanStep[]; baseVersion: number } | null;
  files: SourceFile[];
}

/** The schema in force and, under `quoin dev`, what is waiting to replace it. */
export function useProject({ isWatching } = { isWatching: false }) {
  const session = useSession().data;
  const enabled = Boolean(session?.user);
  const schema = useGet<SyncedSchema>("/api/schema", undefined, { enabled, staleTime: 10_000 });
  const dev = useGet<DevState>("/api/dev", undefined, {
    enabled: enabled && session?.dev === true,
    refetchInterval: isWatching && 1000,
  }).data;

  const { refetch } = schema;
  const newer = isWatching && dev && schema.data && dev.version !== schema.data.version ? dev.version : undefined;
  useEffect(() => {
    if (newer !== undefined) void refetch();
  }, [newer, refetch]);
  return { schema, dev };
}
