// Swipe, overlays, pan and zoom, in the pixels of the item's own grid. With a server, sharper tiles replace the preview.
const TILE = 512;
const LARGEST_PIXEL = 24;

for (const figure of document.querySelectorAll(".viewer")) {
  const stage = figure.querySelector(".stage");
  const swipe = figure.querySelector(".swipe");
  const width = Number(figure.dataset.width), height = Number(figure.dataset.height);
  const at = { zoom: 1, x: width / 2, y: height / 2 };
  const fit = () => Math.min(stage.clientWidth / width, stage.clientHeight / height);
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  let pending;

  function draw() {
    const scale = fit() * at.zoom;
    const across = Math.min(stage.clientWidth / scale, width) / 2, down = Math.min(stage.clientHeight / scale, height) / 2;
    at.x = clamp(at.x, across, width - across);
    at.y = clamp(at.y, down, height - down);
    stage.classList.toggle("zoomed", at.zoom > 1);
    for (const sheet of stage.querySelectorAll(".sheet")) {
      Object.assign(sheet.style, {
        left: `${stage.clientWidth / 2 - at.x * scale}px`, top: `${stage.clientHeight / 2 - at.y * scale}px`,
        width: `${width * scale}px`, height: `${height * scale}px`,
      });
    }
    clearTimeout(pending);
    if (figure.dataset.tiles) pending = setTimeout(() => sharpen(scale, across, down), 150);
  }

  function sharpen(scale, across, down) {
    const level = Math.max(0, Math.floor(-Math.log2(scale))), side = TILE << level;
    for (const layer of stage.querySelectorAll(".layer:not([hidden])")) {
      const [preview, ...tiles] = layer.querySelectorAll("img");
      const wanted = new Map();
      if (at.zoom > 1 && preview.naturalWidth < width >> level) {
        for (let y = Math.floor((at.y - down) / side); y * side < Math.min(at.y + down, height); y++) {
          for (let x = Math.floor((at.x - across) / side); x * side < Math.min(at.x + across, width); x++) {
            wanted.set(`${level}/${Math.max(x, 0)}/${Math.max(y, 0)}`, [Math.max(x, 0) * side, Math.max(y, 0) * side]);
          }
        }
      }
      // The preview would show through the clear parts of an overlay's tiles.
      const reveal = () => {
        const shown = [...layer.querySelectorAll("img[data-key]")];
        preview.style.visibility = shown.length && shown.every((tile) => tile.naturalWidth) ? "hidden" : "";
      };
      for (const tile of tiles) if (!wanted.delete(tile.dataset.key)) tile.remove();
      for (const [key, [left, top]] of wanted) {
        const tile = Object.assign(new Image(), { alt: "", draggable: false, onload: reveal });
        tile.dataset.key = key;
        tile.src = `${figure.dataset.tiles}/${encodeURIComponent(layer.dataset.view)}/pixels/${key}.png`;
        Object.assign(tile.style, {
          left: `${(100 * left) / width}%`, width: `${(100 * Math.min(side, width - left)) / width}%`,
          top: `${(100 * top) / height}%`, height: `${(100 * Math.min(side, height - top)) / height}%`,
        });
        preview.parentElement.append(tile);
      }
      reveal();
    }
  }

  function zoom(factor, event) {
    const before = fit() * at.zoom, box = stage.getBoundingClientRect();
    at.zoom = clamp(at.zoom * factor, 1, Math.max(1, LARGEST_PIXEL / fit()));
    if (event) {
      const shift = 1 / before - 1 / (fit() * at.zoom);
      at.x += (event.clientX - box.left - box.width / 2) * shift;
      at.y += (event.clientY - box.top - box.height / 2) * shift;
    }
    draw();
  }

  function move(x, y) {
    at.x += x / (fit() * at.zoom);
    at.y += y / (fit() * at.zoom);
    draw();
  }

  const setSwipe = () => stage.style.setProperty("--swipe", `${swipe.value}%`);
  swipe?.addEventListener("input", setSwipe);
  for (const button of figure.querySelectorAll("[data-zoom]")) button.onclick = () => zoom(Number(button.dataset.zoom));
  figure.querySelector(".overlay")?.addEventListener("change", ({ target }) => {
    for (const part of figure.querySelectorAll("[data-view]:not([data-view=before], [data-view=after])")) {
      part.hidden = part.dataset.view !== target.value;
    }
    draw();
  });

  stage.ondblclick = (event) => zoom(2, event);
  stage.addEventListener("wheel", (event) => {
    if (document.activeElement !== stage && !event.ctrlKey) return; // until it is clicked, the wheel scrolls the page
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, event);
  });
  stage.onkeydown = (event) => {
    const step = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] }[event.key];
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (event.ctrlKey || event.metaKey || !(step || factor)) return;
    event.preventDefault();
    step ? move(...step) : zoom(factor);
  };
  stage.onpointerdown = (down) => {
    let last = down;
    stage.setPointerCapture(down.pointerId);
    stage.onpointermove = (event) => {
      if (down.target.matches(".divider")) {
        swipe.value = (100 * (event.clientX - stage.getBoundingClientRect().left)) / stage.clientWidth;
        setSwipe();
      } else move(last.clientX - event.clientX, last.clientY - event.clientY);
      last = event;
    };
  };
  stage.onlostpointercapture = () => (stage.onpointermove = null);
  new ResizeObserver(draw).observe(stage);
}
