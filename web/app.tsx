// Finds out who is calling, and asks for a token if the server wants one.

import { useLayoutEffect, useState } from "preact/hooks";
import { type Caller, get, hasToken, keepToken, refusals } from "./api/http.ts";
import { forgetDraft } from "./editor/editor.tsx";
import { Shell } from "./shell.tsx";
import { Problem } from "./ui/feedback.tsx";
import { useTask } from "./ui/use-task.ts";

export function App() {
  const [attempts, setAttempts] = useState(0);
  const { value: caller, failure } = useTask(({ signal }) => get<Caller>("caller", signal), [attempts]);
  const again = () => setAttempts((count) => count + 1);

  useLayoutEffect(() => {
    if (!caller) return;
    refusals.addEventListener("unauthorized", again, { once: true });
    return () => refusals.removeEventListener("unauthorized", again);
  }, [caller]);

  function signOut(): void {
    keepToken(undefined);
    forgetDraft();
    again();
  }

  function signIn(event: SubmitEvent & { currentTarget: HTMLFormElement }): void {
    event.preventDefault();
    keepToken(String(new FormData(event.currentTarget).get("token")).trim());
    again();
  }

  if (caller) return <Shell key={caller.name} caller={caller} onSignOut={hasToken() ? signOut : undefined} />;
  if (!failure && attempts === 0) return null;
  return (
    <main class="sign-in">
      <form onSubmit={signIn}>
        <img src="console/icon.svg" alt="" width={40} height={40} />
        <h1>Sign in to Hyperslab</h1>
        <label>
          Token
          <input name="token" type="password" autocomplete="current-password" pattern="[ -~]+" required ref={focus} />
        </label>
        {(hasToken() || failure?.kind !== "unauthorized") && <Problem failure={failure} />}
        <button type="submit" class="primary">
          Sign in
        </button>
        <p>
          An admin makes one with <code>hyperslab token create</code>. It is kept until you close this tab.
        </p>
      </form>
    </main>
  );
}

const focus = (input: HTMLInputElement | null): void => input?.focus();
