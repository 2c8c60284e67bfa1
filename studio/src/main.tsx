import "./ui/base.css";
import "./ui/parts.css";
import { QueryClientProvider } from "@tanstack/react-query";
import { createRoot } from "react-dom/client";
import { createBrowserRouter, RouterProvider } from "react-router";
import { basePath } from "./api/base";
import { queries } from "./api/queries";
import { applyTheme } from "./shell/theme";
import { Crash, Missing } from "./ui/Notice";
import { Overlays } from "./ui/overlays";

const router = createBrowserRouter(
  [
    {
      ErrorBoundary: Crash,
      HydrateFallback: () => null,
      children: [
        {
          path: "/studio",
          lazy: async () => ({ Component: (await import("./shell/Shell")).Shell }),
          children: [
            { index: true, lazy: async () => ({ Component: (await import("./shell/Home")).Home }) },
            { path: "content/:model", lazy: async () => ({ Component: (await import("./collection/CollectionPage")).CollectionPage }) },
            { path: "content/:model/deleted", lazy: async () => ({ Component: (await import("./collection/DeletedPage")).DeletedPage }) },
            ...["content/:model/new", "content/:model/entries/:id"].map((path) => ({
              path,
              lazy: async () => ({ Component: (await import("./editor/EntryPage")).EntryPage }),
            })),
            { path: "assets", lazy: async () => ({ Component: (await import("./library/LibraryPage")).LibraryPage }) },
            { path: "assets/:name", lazy: async () => ({ Component: (await import("./library/AssetPage")).AssetPage }) },
            { path: "schema/:view?", lazy: async () => ({ Component: (await import("./schemaTab/SchemaPage")).SchemaPage }) },
            { path: "developer/:view?", lazy: async () => ({ Component: (await import("./developer/DeveloperPage")).DeveloperPage }) },
            { path: "*", element: <Missing /> },
          ],
        },
        { path: "/app/:model/shared/:key", lazy: async () => ({ Component: (await import("./app/SharedPage")).SharedPage }) },
        { path: "/app/:model/:job?", lazy: async () => ({ Component: (await import("./app/AppPage")).AppPage }) },
        {
          path: "*",
          element: (
            <main>
              <Missing />
            </main>
          ),
        },
      ],
    },
  ],
  { basename: basePath },
);

applyTheme();
createRoot(document.getElementById("root") as HTMLElement).render(
  <QueryClientProvider client={queries}>
    <RouterProvider router={router} />
    <Overlays />
  </QueryClientProvider>,
);
