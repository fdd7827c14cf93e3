import { render } from "preact";
import { App } from "./shell/App";
import { applyTheme, savedTheme } from "./shell/theme";

applyTheme(savedTheme());
render(<App />, document.body);
