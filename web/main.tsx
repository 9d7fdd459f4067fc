import { render } from "preact";
import { App } from "./app.tsx";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/shell.css";
import "./styles/pages.css";
import "./styles/welcome.css";
import "./styles/importing.css";
import "./styles/views.css";

render(<App />, document.body);
