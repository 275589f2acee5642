// Requests to the server.

const given = new URLSearchParams(location.hash.slice(1)).get("token");
if (given) {
  localStorage.setItem("token", given);
  history.replaceState(null, "", location.pathname);
}

export class Refusal extends Error {
  constructor(message, status, details) {
    super(message);
    Object.assign(this, { status, details });
  }
}

export async function ask(route, body) {
  const headers = { "Content-Type": "application/json" };
  const token = localStorage.getItem("token");
  if (token) headers.Authorization = `Bearer ${token}`;
  let answer;
  try {
    answer = await fetch(route, { method: body ? "POST" : "GET", headers, body: JSON.stringify(body) });
  } catch {
    throw new Refusal("The server does not answer. Start it again; all that it has answered is on disk.", 0);
  }
  if (answer.ok) return answer.json();
  const isJson = answer.headers.get("Content-Type")?.includes("json");
  if (isJson) throw new Refusal(answer.statusText, answer.status, await answer.json());
  const cause = (await answer.text()).trim();
  throw new Refusal(cause, answer.status);
}
