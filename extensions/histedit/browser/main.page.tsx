// The page of `hg histedit --web`.
import { render } from "preact";
import { App } from "./app.tsx";
import { Conversation } from "./conversation.ts";
import { PlanView } from "./plan-view.ts";
import { STATE_LABELS } from "./status.tsx";
import "./page.css";
import "./rows.css";
import "./files.css";

const container = document.body.appendChild(document.createElement("div"));
const page = new Conversation(show);
const view = new PlanView(page, show);
let shown = page.state.name;

function show(): void {
  const { name } = page.state;
  render(<App page={page} view={view} />, container);
  document.title = name === "editing" ? "Edit history" : `${STATE_LABELS[name]} · Edit history`;
  if (name === shown) return;
  const wasOpening = shown === "opening";
  shown = name;
  if (wasOpening) view.focus(0);
  if (page.hasEnded || name === "lost") scrollTo(0, 0);
}

addEventListener("beforeunload", (event) => page.hasUnsavedWork && event.preventDefault());
addEventListener("focus", () => page.recheck());
// The right link, pasted over a wrong one, differs only in its fragment.
addEventListener("hashchange", () => location.reload());
show();
page.start();
