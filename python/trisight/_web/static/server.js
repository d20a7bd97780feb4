// Asking the server, and the state that every question carries.

import { stored, tell } from "./dom.js";

/** The open document, the object shown, and for each object the user's work on it. */
export const state = { document: null, object: 0, work: {} };

export const remember = () => stored("sessionStorage", "state", state);
export const aboutAll = () => ({ document: state.document, work: state.work });
export const aboutOne = (object = state.object) => ({ document: state.document, object, work: state.work[object] });

async function post(path, body, signal) {
  let response;
  try {
    response = await fetch(`api/${path}`, { method: "POST", body, signal });
  } catch (error) {
    throw signal?.aborted ? error : new Error("The server does not answer: start trisight serve again.");
  }
  if (!response.ok) throw new Error(await response.text());
  return response;
}

function checked(answer) {
  if (answer.error) throw new Error(answer.error);
  if (answer.notices?.length) tell("remarks", answer.notices);
  return answer;
}

export async function ask(name, question) {
  return checked(await (await post(name, JSON.stringify(question))).json());
}

export async function upload(files) {
  const query = new URLSearchParams(files.flatMap(({ name, size }) => [["name", name], ["size", size]]));
  return checked(await (await post(`open?${query}`, new Blob(files))).json()).document;
}

/** A long question. `progress` hears how far it is, and `signal` ends it. */
export async function search(name, question, signal, progress) {
  const response = await post(name, JSON.stringify(question), signal);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  let last = { error: "The search was cut short." };
  for (let piece; !(piece = await reader.read()).done; ) {
    const lines = (rest + piece.value).split("\n");
    rest = lines.pop();
    for (const line of lines.map((text) => JSON.parse(text))) {
      if (line.progress) progress(...line.progress);
      else last = line;
    }
  }
  return checked(last);
}

/** `action`, with whatever goes wrong shown in the page. */
export const reporting = (action) => async (...given) => {
  tell("error", []);
  try {
    return await action(...given);
  } catch (error) {
    if (error.name !== "AbortError") tell("error", [error.message]);
  }
};

/** Gives a function to call before each question; its result says whether that is still the latest. */
export function turns() {
  let latest = 0;
  return () => {
    const own = ++latest;
    return () => own === latest;
  };
}
