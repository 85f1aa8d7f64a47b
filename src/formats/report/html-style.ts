export const STYLE = `
:root {
  color-scheme: light dark;
  --text: #1c2128; --soft: #545d68; --page: #fff; --panel: #f6f8fa; --edge: #d0d7de; --link: #0757ba;
  --good: #116329; --wait: #7d4e00; --bad: #b3202c;
  --removed: #ffebe9; --removed-word: #ffb8b3; --added: #e0fbe6; --added-word: #9ae9ac;
}
@media (prefers-color-scheme: dark) {
  :root {
    --text: #e6edf3; --soft: #a2acb8; --page: #0d1117; --panel: #161b22; --edge: #353c45; --link: #6cb6ff;
    --good: #56d364; --wait: #e3b341; --bad: #ff8a82;
    --removed: #32191c; --removed-word: #7a2b2b; --added: #12281c; --added-word: #1c5a2d;
  }
}
body { margin: 0; background: var(--page); color: var(--text); font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 68rem; margin: 0 auto; padding: 1.5rem 1.5rem 4rem; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.7rem; }
h2 { margin: 2.2rem 0 .6rem; font-size: 1.2rem; }
h3 { margin: 0; font: 600 1em ui-monospace, monospace; }
h4 { margin: .6rem 0 .2rem; color: var(--soft); font-size: .85rem; }
p { margin: .3rem 0; }
a { color: var(--link); }
code, .diff { font: .85rem/1.45 ui-monospace, monospace; }
p code, li code { padding: 0 .25em; border-radius: 4px; background: var(--panel); }
.soft { color: var(--soft); }
.good { color: var(--good); }
.wait { color: var(--wait); }
.bad { color: var(--bad); }
.tallies { display: flex; flex-wrap: wrap; gap: .75rem; margin: 1rem 0; padding: 0; list-style: none; }
.tallies li { flex: 1 1 9rem; padding: .6rem .9rem; border: 1px solid var(--edge); border-radius: 8px; }
.tallies b { display: block; font-size: 1.7rem; line-height: 1.2; }
nav { display: flex; flex-wrap: wrap; gap: .2rem 1.2rem; }
details { margin: .4rem 0; border: 1px solid var(--edge); border-radius: 8px; }
summary { padding: .5rem .9rem; border-radius: 8px; background: var(--panel); cursor: pointer; }
summary .verdict { display: block; margin-left: 1.05rem; }
details > p, .field { margin: 0; padding: .6rem .9rem; }
.field { border-top: 1px solid var(--edge); }
.badge { margin-left: .4rem; padding: 0 .5rem; border: 1px solid; border-radius: 1rem; font: .75rem/1.6 system-ui, sans-serif; white-space: nowrap; }
.diff { border: 1px solid var(--edge); border-radius: 6px; overflow: hidden; }
.diff div { padding: 0 .6rem 0 calc(.6rem + 2ch); text-indent: -2ch; white-space: pre-wrap; }
.diff .label, .diff .gap { background: var(--panel); color: var(--soft); }
.diff .label { font-weight: 600; }
.removed { background: var(--removed); }
.added { background: var(--added); }
del, ins { border-radius: 2px; text-decoration: none; }
del { background: var(--removed-word); }
ins { background: var(--added-word); }
`;
