import { EditorView } from "@codemirror/view";

const SELECTED = { background: "var(--accent-soft)", color: "var(--text)" };

/** In the page's own colours, which reach into the shadow tree. */
export const theme = EditorView.theme({
  "&": { maxHeight: "36vh", fontSize: "13px" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.6" },
  ".cm-content": { minHeight: "82px", padding: "10px 0", caretColor: "var(--text)" },
  ".cm-gutters": { background: "transparent", border: "none", color: "var(--faint)" },
  ".cm-lineNumbers .cm-gutterElement": { padding: "0 8px 0 16px" },
  ".cm-placeholder": { color: "var(--faint)" },
  "&.cm-focused .cm-matchingBracket": { background: "var(--accent-soft)", outline: "1px solid var(--border-strong)" },
  // The usual mark is an image in a data URL, which the content security policy forbids.
  ".cm-lintRange.cm-lintRange-error": {
    backgroundImage: "none",
    backgroundColor: "var(--danger-soft)",
    textDecoration: "underline wavy var(--danger)",
    textUnderlineOffset: "3px",
  },
  ".cm-tooltip": {
    background: "var(--surface)",
    border: "1px solid var(--border-strong)",
    borderRadius: "6px",
    boxShadow: "var(--shadow)",
    fontFamily: "var(--sans)",
    fontSize: "12px",
  },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { fontFamily: "var(--mono)", padding: "3px", minWidth: "260px" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { display: "flex", padding: "3px 8px", borderRadius: "4px" },
  ".cm-tooltip-autocomplete ul li[aria-selected]": SELECTED,
  ".cm-completionMatchedText": { textDecoration: "none", color: "var(--accent)", fontWeight: "600" },
  ".cm-completionDetail": {
    marginLeft: "auto",
    paddingLeft: "16px",
    font: "11px/1.4 var(--sans)",
    color: "var(--muted)",
  },
  ".cm-tooltip.cm-completionInfo, .cm-tooltip-hover .help": { padding: "8px 12px", maxWidth: "440px" },
  ".help": { display: "grid", gap: "6px", whiteSpace: "pre-wrap", lineHeight: "1.5" },
  ".help strong": { fontWeight: "600" },
  ".help code": {
    padding: "4px 8px",
    borderRadius: "4px",
    background: "var(--raised)",
    font: "11.5px/1.5 var(--mono)",
  },
  ".cm-diagnostic-error": { borderLeft: "3px solid var(--danger)", padding: "6px 10px" },
});
