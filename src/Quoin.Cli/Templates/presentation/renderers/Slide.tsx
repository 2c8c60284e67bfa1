// Draws each item of Deck.slides. Save this file while "quoin dev" runs, and the page follows.
import "./slide.css";

// While the LLM writes, any field may still be missing.
type SlideValue = { notes?: string } & (
  | { $type: "Cover"; heading?: string; tagline?: string }
  | { $type: "Points"; heading?: string; points?: string[] }
  | { $type: "Picture"; heading?: string; scene?: string; picture?: string }
  | { $type: "Figure"; figure?: string; meaning?: string }
);

export default function Slide({ value, index, streaming }: { value: SlideValue; index: number; streaming: boolean }) {
  return (
    <figure className="slide">
      <div className="slide-face" data-kind={value.$type}>
        <Face slide={value} streaming={streaming} />
        <span className="slide-number">{index + 1}</span>
      </div>
      {value.notes && <figcaption>{value.notes}</figcaption>}
    </figure>
  );
}

function Face({ slide, streaming }: { slide: SlideValue; streaming: boolean }) {
  switch (slide.$type) {
    case "Cover":
      return (
        <>
          <h3>{slide.heading}</h3>
          <p>{slide.tagline}</p>
        </>
      );
    case "Points":
      return (
        <>
          <h3>{slide.heading}</h3>
          <ol>
            {slide.points?.map((point, i) => (
              <li key={i}>{point}</li>
            ))}
          </ol>
        </>
      );
    case "Picture":
      return (
        <>
          {slide.picture ? <img src={slide.picture} alt={slide.scene} /> : <p>{streaming ? "Drawing…" : "The picture is missing."}</p>}
          <h3>{slide.heading}</h3>
        </>
      );
    case "Figure":
      return (
        <>
          <h3>{slide.figure}</h3>
          <p>{slide.meaning}</p>
        </>
      );
  }
}
