// The picture that the page opens with, and the camera's first mask. Both are drawn here.

/** A cup on a table, under strings of lights at dusk. Returns canvases of it and its disparity. */
function drawSample() {
  const [width, height, horizon] = [1280, 720, 380];
  const [photo, disparity] = [0, 1].map(() => new OffscreenCanvas(width, height));
  const [paint, map] = [photo, disparity].map((canvas) => canvas.getContext("2d"));
  let seed = 7;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const grey = (nearness) => `rgb(${[1, 1, 1].map(() => Math.round(255 * nearness))})`;
  const gradient = (context, line, ...colours) => {
    const style = context.createLinearGradient(...line);
    colours.forEach((colour, i) => style.addColorStop(i / (colours.length - 1), colour));
    return style;
  };
  /** Fills an SVG path, or strokes it. Without a `nearness` it lies on what is there. */
  const draw = (outline, style, nearness, lineWidth) => {
    const path = new Path2D(outline);
    const depth = typeof nearness === "number" ? grey(nearness) : nearness;
    for (const [context, own] of depth ? [[paint, style], [map, depth]] : [[paint, style]]) {
      Object.assign(context, { fillStyle: own, strokeStyle: own, lineWidth, lineCap: "round" });
      context[lineWidth ? "stroke" : "fill"](path);
    }
  };
  const box = (x, y, w, h) => `M${x} ${y}h${w}v${h}h${-w}z`;
  const oval = (x, y, a, b = a) =>
    `M${x - a} ${y}a${a} ${b} 0 0 0 ${2 * a} 0a${a} ${b} 0 0 0 ${-2 * a} 0`;

  const sky = gradient(paint, [0, 0, 0, 460], "#0b1030", "#232452", "#6b3f63", "#d9825a");
  draw(box(0, 0, width, height), sky, 0);
  for (let x = -20; x < width; x += 50 + 40 * random()) {
    const top = 230 + 150 * random();
    draw(box(x, top, 84, 300), `hsl(240 25% ${7 + 6 * random()}%)`, 0.03);
    for (let i = 0; i < 42; ++i) {
      const [left, up] = [x + 8 + 12 * (i % 6), top + 12 + 26 * Math.floor(i / 6)];
      if (random() < 0.14) draw(box(left, up, 5, 7), random() < 0.3 ? "#fff2cf" : "#d9a558");
    }
  }

  // Each string runs from far away on one side to near on the other.
  const bulbs = ["#ffd27a", "#ff7a59", "#fff0d0", "#63e0ff", "#ffb347"];
  for (const [from, to, y, sag] of [[1320, -40, 60, 130], [-40, 1320, 20, 240]]) {
    const at = (t) => [from + (to - from) * t ** 1.4, y + sag * 4 * t * (1 - t) + 50 * (1 - t)];
    for (let i = 0; i < 22; ++i) {
      const [start, end, nearness] = [at(i / 22), at((i + 1) / 22), 0.08 + 0.3 * i / 22];
      draw(`M${start}L${end}`, "#0a0a12", nearness, 2);
      draw(oval(end[0], end[1] + 7, 4 + 10 * nearness), bulbs[i % bulbs.length], nearness);
    }
  }

  // On a level table, nearness is in proportion to the rows below the horizon.
  const edge = 480;
  const nearnessAt = (y) => 0.2 + 0.8 * (y - horizon) / (height - horizon);
  const onTable = gradient(map, [0, edge, 0, height], grey(nearnessAt(edge)), grey(1));
  const light = (...colours) => gradient(paint, [0, edge, 0, height], ...colours);
  draw(box(0, edge, width, height), light("#8f7f72", "#d9c9b0"), onTable);
  const corner = (across, away) => [width / 2 + 110 * across / away, horizon + 340 / away];
  for (let away = 0.96; away < 3.3; away += 0.244) {
    draw(`M${corner(-30, away)}L${corner(30, away)}L${corner(30, away + 0.122)}` +
         `L${corner(-30, away + 0.122)}z`, "#a3202899");
  }
  for (let across = -21.5; across < 21; across += 2) {
    draw(`M${corner(across, 1)}L${corner(across + 1, 1)}L${corner(across + 1, 3.4)}` +
         `L${corner(across, 3.4)}z`, "#a3202899");
  }

  const rounded = (x, half, ...colours) => gradient(paint, [x - half, 0, x + half, 0], ...colours);
  for (const [x, y, half] of [[250, 560, 34], [1010, 510, 25], [1130, 590, 40]]) {
    const [top, nearness] = [y - 3 * half, nearnessAt(y)];
    draw(oval(x, y, 1.3 * half, 0.3 * half), "#0006");
    draw(`M${x - half} ${top}V${y}a${half} ${half / 5} 0 0 0 ${2 * half} 0V${top}z`,
         gradient(paint, [0, top, 0, y], "#f2c782", "#a87c50"), nearness);
    draw(oval(x, top, half, half / 5), "#f5dca6", nearness);
    draw(oval(x, top - 0.4 * half, 0.14 * half, 0.4 * half), "#fff3c4", nearness);
  }

  const cup = nearnessAt(640);
  draw(oval(640, 650, 175, 36), "#0007");
  draw(oval(630, 636, 165, 34), rounded(630, 165, "#b9c4c4", "#e4e9e4", "#8c9a9e"), cup);
  draw("M735 455c95 -20 95 115 -15 115", "#1d6a72", cup, 20);
  draw("M510 420c0 130 30 200 70 212q50 12 100 0c40 -12 70 -82 70 -212z",
       rounded(630, 120, "#17555e", "#3aa6a6", "#23808a", "#10414b"), cup);
  draw(oval(630, 420, 120, 24), "#e4e9e4", cup);
  draw(oval(630, 423, 110, 18), gradient(paint, [0, 405, 0, 441], "#2a160c", "#6b4020"));
  Object.assign(paint, { fillStyle: "#f0ead8", font: "italic 36px serif", textAlign: "center" });
  paint.fillText("phasorblur", 630, 530);
  return { photo, disparity, focus: [630 / width, 560 / height] };
}

/** A mask that is white about where a caller's head and shoulders are. */
function drawOval() {
  const [width, height] = [256, 144];
  const data = Uint8ClampedArray.from({ length: width * height }, (_, i) => {
    const [x, y] = [(i % width) / width - 0.5, Math.floor(i / width) / height - 0.62];
    return 255 * 12 * (1 - Math.hypot(x / 0.24, y / 0.56));
  });
  return { data, width, height };
}
