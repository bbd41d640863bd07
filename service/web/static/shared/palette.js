// A classic script, so that it runs before the first paint: a flash of white spoils night vision.
{
  const root = document.documentElement;
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "night" : "day";
  root.dataset.palette = localStorage.getItem("palette") ?? preferred;

  addEventListener("DOMContentLoaded", () => {
    const button = document.getElementById("palette");
    const other = () => (root.dataset.palette === "night" ? "day" : "night");
    const name = () => (button.textContent = other() === "day" ? "Day" : "Night");
    name();
    button.addEventListener("click", () => {
      root.dataset.palette = other();
      localStorage.setItem("palette", root.dataset.palette);
      name();
    });
  });
}
