import { lineScalar } from "../parts/lineScalar";

export default lineScalar("url", false);
