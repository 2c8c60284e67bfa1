/** A landscape with the sun near its upper right, encoded by the browser. Each hue gives another file. */
export async function draw(page, { hue, type = "image/jpeg", width = 1200, height = 800 }) {
  const url = await page.evaluate(
    ({ hue, type, width, height }) => {
      const canvas = Object.assign(document.createElement("canvas"), { width, height });
      const pen = canvas.getContext("2d");
      pen.fillStyle = `hsl(${hue} 60% 75%)`;
      pen.fillRect(0, 0, width, height);
      pen.fillStyle = `hsl(${hue} 50% 30%)`;
      pen.fillRect(0, height * 0.7, width, height);
      pen.fillStyle = "gold";
      pen.arc(width * 0.8, height * 0.25, height * 0.1, 0, 2 * Math.PI);
      pen.fill();
      return canvas.toDataURL(type);
    },
    { hue, type, width, height },
  );
  return Buffer.from(url.split(",")[1], "base64");
}

/** The size and the address of a picture on the page, once it has loaded. */
export async function loaded(picture) {
  await picture.scrollIntoViewIfNeeded();
  return picture.evaluate(async (image) => {
    await image.decode();
    return { size: [image.naturalWidth, image.naturalHeight], parameters: Object.fromEntries(new URL(image.src).searchParams) };
  });
}
