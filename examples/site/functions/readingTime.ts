import type { ReadingTimeFunction } from "../generated/laizy/index.js";

const wordsPerMinute = 220;

const readingTime: ReadingTimeFunction = (text) => Math.ceil(text.split(/\s+/).length / wordsPerMinute);

export default readingTime;
