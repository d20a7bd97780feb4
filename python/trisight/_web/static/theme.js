// Runs before the page is drawn, so that it never flashes white in the dome.
{
  let theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  try {
    theme = JSON.parse(localStorage.theme);
  } catch {
    // None was chosen, or the browser keeps nothing.
  }
  document.documentElement.dataset.theme = theme;
}
