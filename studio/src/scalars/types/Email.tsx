import { lineScalar } from "../parts/lineScalar";
import type { Scalar } from "../Scalar";

export default lineScalar("email", true) satisfies Scalar;
