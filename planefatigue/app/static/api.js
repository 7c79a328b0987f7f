// Requests to the server.

/** The question was replaced by a newer one, so it has no answer. */
export class Superseded extends Error {}

/** A change that would lose work. It is made if it is sent again as `confirmed`. */
export class NeedsConfirmation extends Error {}

/** Keep the token of the address where only this port's pages can read it, and clear the address. */
export function takeToken() {
  const token = new URLSearchParams(location.search).get("token");
  if (token) localStorage.setItem("token", token);
  history.replaceState(null, "", `/${location.hash}`);
}

/**
 * The server's answer. Bad input is thrown as an error with the server's message.
 * @param {string} path
 * @param {object | Blob} [content] without it, the request changes nothing
 * @returns {Promise<any>}
 */
export async function request(path, content) {
  const json = content && !(content instanceof Blob);
  const response = await fetch(`/api/${path}`, {
    method: content ? "POST" : "GET",
    body: json ? JSON.stringify(content) : /** @type {Blob | undefined} */ (content),
    headers: {
      "x-token": localStorage.getItem("token") ?? "",
      "content-type": json ? "application/json" : "application/octet-stream",
    },
  }).catch(() => {
    throw new Error("The workbench does not answer. Is planefatigue app still running?");
  });
  if (response.status >= 500) throw new Error("The workbench failed. Its terminal says why.");
  if (!response.ok) throw new Error(await response.text());
  const answer = await response.json();
  if (answer.superseded) throw new Superseded();
  if (answer.error) throw new (answer.confirm ? NeedsConfirmation : Error)(answer.error);
  return answer;
}

/**
 * An error or a message as a sentence. A file's or a key's name keeps its first letter.
 * @param {unknown} error
 */
export function sentence(error) {
  if (error instanceof Superseded) return "The design has changed. Try again.";
  const text = error instanceof Error ? error.message : String(error);
  return /^[a-z-]+ /.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
}
