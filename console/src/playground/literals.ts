// JSON leaves these as they are, but they end a line in some languages, or hide and reorder the code around them.
const unsafe = /[\u007f-\u009f\u2028-\u202e\u2066-\u2069\ufeff]/g;

export const indent = (text: string, by: string) => text.replaceAll("\n", `\n${by}`);

/** Also a literal of JavaScript. */
export const json = (value: unknown) =>
  JSON.stringify(value, null, 2).replace(unsafe, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** Python reads JSON's strings and numbers. Only a value that ends a line can be one of JSON's words. */
export const python = (value: unknown) =>
  json(value).replace(/(?<=^| )(true|false)(?=,?$)/gm, (word) => (word === "true" ? "True" : "False"));

export const shell = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;
