import { useSession } from "../api/queries";
import { Empty } from "../ui/Notice";
import { Page, Tabs } from "../ui/Page";
import { Accounts } from "./Accounts";
import { ApiReference } from "./ApiReference";
import { Deliveries } from "./Deliveries";
import { Jobs } from "./Jobs";
import { SharedLinks } from "./SharedLinks";
import { Tokens } from "./Tokens";

export function DeveloperPage() {
  const isAdmin = useSession().data?.user?.role === "admin";
  return (
    <Page title="Developer">
      {isAdmin ? (
        <Tabs
          base="/studio/developer"
          views={{
            tokens: ["Tokens", <Tokens />],
            accounts: ["Accounts", <Accounts />],
            api: ["API", <ApiReference />],
            webhooks: ["Webhooks", <Deliveries />],
            jobs: ["Jobs", <Jobs />],
            shares: ["Shared links", <SharedLinks />],
          }}
        />
      ) : (
        <Empty title="Only admins can see this" />
      )}
    </Page>
  );
}
