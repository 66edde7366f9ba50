if (data.network) setUpNetwork(data.network);
else setUpBars();
if (data.steps.length) setUpRotation();
setUpTable();
if (data.isWhole && byId("list")) makeSelectable(byId("list").querySelector("tbody"));
byId("deselect").onclick = () => update({ selected: -1 });
document.addEventListener("keydown", (event) => event.key === "Escape" && update({ selected: -1 }));
