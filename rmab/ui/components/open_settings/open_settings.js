// On a phone, Streamlit's own way to the sidebar is a bare arrow. This button presses it.
export default function ({ parentElement, data }) {
  parentElement.querySelector("span").textContent = data.label;
  parentElement.querySelector("button").onclick = () =>
    document.querySelector("[data-testid=stExpandSidebarButton]")?.click();
}
