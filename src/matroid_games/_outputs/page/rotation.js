// Step through the defender's rotation. Position 0 is the overview, and position i is step i.
function setUpRotation() {
  const slider = byId("step"), inUse = new Uint8Array(data.names.length);
  let applied = 0;

  function goTo(position) {
    // A step lists the elements that change, so the same list leads there and back.
    const toggle = (step) => data.steps[step][1].forEach((element) => { inUse[element] ^= 1; });
    while (applied < position) toggle(applied++);
    while (applied > position) toggle(--applied);
    const count = data.stepCount.toLocaleString("en");
    slider.value = position;
    byId("step-text").textContent = position
      ? `Step ${position.toLocaleString("en")} of ${count}: this ${data.strategy} is used ${percent(data.steps[position - 1][0])} of the time`
      : `The defender's rotation has ${count} step${data.stepCount > 1 ? "s" : ""}`;
    byId("all").disabled = byId("previous").disabled = position === 0;
    byId("next").disabled = position === data.steps.length;
    update({ inUse: position ? inUse : null });
  }

  slider.max = data.steps.length;
  slider.oninput = () => goTo(Number(slider.value));
  byId("all").onclick = () => goTo(0);
  byId("previous").onclick = () => goTo(applied - 1);
  byId("next").onclick = () => goTo(applied + 1);
  byId("rotation").hidden = false;
  goTo(0);
}
