const inline = /^data:image\/(png|jpe?g|gif|webp|avif);base64,/i;
const longestSide = 2048;

/** SVG is not among these, since it can name other files. */
export const isInline = (url: string) => inline.test(url);

/** The content security policy allows no data: address in an img, so the bytes are decoded and drawn. */
export async function drawPicture(canvas: HTMLCanvasElement, url: string) {
  const name = canvas.title || "A picture from the model";
  try {
    const bytes = Uint8Array.from(atob(url.replace(inline, "")), (character) => character.charCodeAt(0));
    const picture = await createImageBitmap(new Blob([bytes]));
    const scale = Math.min(1, longestSide / Math.max(picture.width, picture.height));
    const [width, height] = [Math.ceil(scale * picture.width), Math.ceil(scale * picture.height)];
    Object.assign(canvas, { width, height, role: "img", ariaLabel: name });
    canvas.getContext("2d")?.drawImage(picture, 0, 0, width, height);
    picture.close();
  } catch {
    canvas.replaceWith(`[${name}: it could not be read]`);
  }
}
