import { lineScalar } from "../parts/lineScalar";

export default lineScalar("email", true);
