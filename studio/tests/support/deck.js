export const deck = {
  title: "Why the sea breathes",
  audience: "Curious beginners",
  slides: [
    {
      $type: "Cover",
      heading: "Why the sea breathes",
      tagline: "Tides, explained in five minutes",
      notes: "Ask who has been caught out by a rising tide.",
    },
    {
      $type: "Figure",
      figure: "12 h 25 min",
      meaning: "From one high tide to the next",
      notes: "The extra minutes are the Moon moving on.",
    },
    {
      $type: "Points",
      heading: "Three things move the water",
      points: ["The Moon pulls hardest", "The Sun adds or takes away", "Coasts shape the rest"],
      notes: "Spring tides come when the first two line up.",
    },
    { $type: "Picture", heading: "A harbour at low water", scene: "Boats resting on sand", notes: "Six hours later they float again." },
  ],
};
