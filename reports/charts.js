// The page's charts, drawn with Observable Plot. Each takes a panel's data and a width in pixels,
// and gives Plot's options and a legend. The PDF draws the same data in pdf_charts.py.
// `words` is from tables.js.
"use strict";

const drawChart = (() => {
  const [ink, blue, paleBlue, grey, red] = ["ink", "blue", "pale-blue", "grey", "red"].map(
    (name) => `var(--${name})`,
  );
  const marks = document.documentElement.lang === "es" ? ",." : ".,";
  const locale = d3.formatLocale({ decimal: marks[0], thousands: marks[1], grouping: [3] });
  const tickFormat = locale.format(",.9~f");
  const letterWidth = 7;
  const rowHeight = 22;
  const isKnown = (value) => value !== null;
  const upTo = (values) => ({
    domain: [0, 1.1 * d3.max(values)], grid: true, ticks: 6, tickFormat, label: null,
  });
  // Rows go by position: two labels may be alike once they are cut short.
  const position = (_, at) => at;
  const namedRows = (labels, height = rowHeight) => ({
    height: 35 + height * labels.length,
    marginTop: 5,
    marginLeft: 14 + letterWidth * d3.max(labels.flatMap((l) => l.split("\n")), (l) => l.length),
    y: { type: "band", domain: labels.map(position), tickFormat: (at) => labels[at], label: null, tickSize: 0 },
  });

  const sample = (mark) =>
    Plot.plot({ width: 24, height: 12, margin: 0, axis: null, x: { domain: [0, 1] }, y: { domain: [0, 1] }, marks: [mark] });
  const lineKey = (style) => sample(Plot.ruleY([0.5], { strokeWidth: 2, ...style }));
  const boxKey = (fill) => sample(Plot.frame({ fill }));
  const dotKey = (style) => sample(Plot.dot([[0.5, 0.5]], style));

  function year({ now, before, fan, limits, limits_label }, width) {
    const month = (_, at) => at + 1;
    const median = { stroke: blue, strokeDasharray: "5 3" };
    const lastYear = { stroke: grey, strokeDasharray: "2 3" };
    const tip = (value, at) => `${words.months[at]}: ${locale.format(",.4~r")(value)}`;
    return {
      height: 250,
      x: { domain: [0.5, 12.5], ticks: d3.range(1, 13), label: null, tickFormat: (n) => words.months[n - 1].slice(0, width < 400 ? 1 : 3) },
      y: upTo([...now, ...before, ...fan.map((point) => point[3]), ...limits]),
      marks: [
        Plot.areaY(fan, { x: "0", y1: "1", y2: "3", fill: paleBlue, className: "fan" }),
        Plot.line(fan, { x: "0", y: "2", ...median }),
        Plot.lineY(before, { x: month, marker: "dot", ...lastYear }),
        Plot.ruleY([0]),
        Plot.ruleY(limits, { stroke: red, strokeWidth: 1.5, className: "limit" }),
        Plot.text([limits_label], { x: 0.6, y: d3.max(limits), textAnchor: "start", dy: -8, fill: red, stroke: "white" }),
        Plot.lineY(now, { x: month, stroke: blue, strokeWidth: 2 }),
        Plot.dotY(now, { x: month, fill: blue, r: 3.5, title: tip, className: "so-far" }),
      ],
      legend: [
        [lineKey({ stroke: blue }), words.chart.so_far],
        before.some(isKnown) && [lineKey(lastYear), words.chart.last_year],
        fan.length && [lineKey(median), words.chart.median],
        fan.length && [boxKey(paleBlue), words.chart.band],
      ],
    };
  }

  function history({ months, monthly, rolling, limit }, width) {
    const step = Math.max(3, 3 * Math.ceil(months.length / (width / 22)));
    const unknown = d3.range(months.length).filter((at) => !isKnown(monthly[at]));
    const cross = { symbol: "times", stroke: ink, r: 3 };
    const edge = (offset) => (_, at) => at + offset;
    return {
      height: 250,
      marginBottom: 38,
      x: { ticks: d3.range(months.length - 1, -1, -step), tickFormat: (at) => months[at].replace(" ", "\n"), label: null },
      y: upTo([...monthly, ...rolling, ...limit]),
      marks: [
        Plot.rectY(monthly, { x1: edge(-0.4), x2: edge(0.4), y1: 0, y2: Plot.identity, fill: grey }),
        Plot.ruleY([0]),
        Plot.ruleY(limit, { x1: edge(-0.5), x2: edge(0.5), stroke: red, strokeWidth: 1.5 }),
        Plot.dot(unknown, { x: Plot.identity, y: 0, ...cross }),
        Plot.lineY(rolling, { stroke: blue, marker: "dot" }),
      ],
      legend: [
        [boxKey(grey), words.chart.month],
        unknown.length && [dotKey(cross), words.chart.no_value],
        rolling.some(isKnown) && [lineKey({ stroke: blue }), words.chart.rolling],
        [lineKey({ stroke: red }), words.chart.limit],
      ],
    };
  }

  function pareto({ bars }) {
    return {
      ...namedRows(bars.map((bar) => `${bar.label}: ${bar.text}`)),
      x: { domain: [0, 1], ticks: [0, 0.5, 1], tickFormat: "%", grid: true, label: null },
      marks: [
        Plot.barX(bars, { x: "share", y: position, fill: paleBlue }),
        Plot.line(bars, { x: "cumulative", y: position, stroke: blue, marker: "circle" }),
      ],
      legend: [[boxKey(paleBlue), words.chart.share], [lineKey({ stroke: blue }), words.chart.cumulative]],
    };
  }

  function rates({ marks: classes }, width) {
    const rows = classes.map((row, at) => ({ ...row, at }));
    const [failed, unfailed] = [true, false].map((has) => rows.filter((row) => isKnown(row.rate) === has));
    const first = Math.floor(Math.log10(d3.min(rows, (row) => row.low ?? row.high / 5)));
    const last = Math.ceil(Math.log10(1.1 * d3.max(rows, (row) => row.high)));
    const layout = namedRows(rows.map((row) => `${row.label}\n${row.unit}`), 38);
    const step = Math.ceil((55 * (last - first)) / (width - layout.marginLeft));
    const pointsDown = {
      draw(path, area) {
        const side = Math.sqrt(area);
        path.moveTo(-side * 0.7, -side * 0.6);
        path.lineTo(side * 0.7, -side * 0.6);
        path.lineTo(0, side * 0.6);
        path.closePath();
      },
    };
    const bound = { symbol: pointsDown, r: 4.5, stroke: ink, fill: "white" };
    return {
      ...layout,
      x: { type: "log", domain: [10 ** first, 10 ** last], ticks: d3.range(last, first - 1, -step).map((n) => 10 ** n), tickFormat: (n) => tickFormat(n), grid: true, label: null },
      marks: [
        Plot.ruleY(failed, { y: "at", x1: "low", x2: "high", stroke: blue, strokeWidth: 2 }),
        Plot.dot(failed, { y: "at", x: "rate", fill: blue, r: 3.5 }),
        Plot.ruleY(unfailed, { y: "at", x1: 10 ** first, x2: "high", strokeDasharray: "2 3" }),
        Plot.dot(unfailed, { y: "at", x: "high", ...bound, className: "no-failure" }),
      ],
      legend: [
        failed.length && [dotKey({ fill: blue, r: 3.5 }), words.chart.rate],
        unfailed.length && [dotKey(bound), words.chart.no_failures],
      ],
    };
  }

  // Darker and thicker with the amount, so that it reads in grey too.
  function heat(most) {
    const strength = (amount) => (most ? Math.sqrt(amount / most) : 0);
    const colour = (amount) => d3.interpolateYlOrRd(0.38 + 0.62 * strength(amount));
    const thickness = (amount) => 2 + 6 * strength(amount);
    const legend = [...new Set([0, most / 4, most])].map((amount) => [
      lineKey({ stroke: colour(amount), strokeWidth: thickness(amount) }),
      locale.format(",.2~r")(amount),
    ]);
    return { colour, thickness, legend };
  }

  function diagram({ zones, most }, width) {
    const { colour, thickness, legend } = heat(most);
    const isWide = width > 640;
    const x = (column) => 10 + (isWide ? 48 : 20) * column;
    const labelsAt = x(d3.max(zones, (zone) => zone.column) + 1) + 4;
    const corners = zones.flatMap((zone, row) =>
      [
        [x(zone.from_column), row],
        [x(zone.column), row],
        zone.rows ? [x(zone.column), row + zone.rows] : [x(zone.column + 0.8), row],
      ].map(([x, y]) => ({ x, y, row, amount: zone.amount })),
    );
    const barEnd = (zone) => valuesAt + 10 + (width - valuesAt - 12) * (zone.amount / most || 0);
    const label = { y: position, textAnchor: "start" };
    const valuesAt = isWide ? labelsAt + 300 : width - 4;
    return {
      height: rowHeight * zones.length,
      margin: 0,
      axis: null,
      x: { domain: [0, width] },
      y: { domain: [zones.length - 0.5, -0.5] },
      color: { type: "identity" },
      marks: [
        Plot.ruleY(zones, { y: (_, row) => row + 0.5, x1: labelsAt, x2: width, stroke: "var(--rule)" }),
        Plot.ruleY(isWide ? zones : [], { y: position, x1: valuesAt + 10, x2: barEnd, strokeWidth: 12, stroke: (zone) => colour(zone.amount) }),
        Plot.line(corners.reverse(), {
          x: "x", y: "y", z: "row", strokeLinecap: "butt", className: "zones",
          stroke: (corner) => colour(corner.amount), strokeWidth: (corner) => thickness(corner.amount),
        }),
        Plot.dot(zones, { x: (zone) => x(zone.column), y: position, symbol: "square", r: 4, fill: "white", stroke: ink }),
        Plot.text(zones, { ...label, x: labelsAt, text: (zone) => zone.label + (zone.device && ` (${zone.device})`), lineWidth: (valuesAt - labelsAt - 50) / 13, textOverflow: "ellipsis" }),
        Plot.text(zones, { ...label, x: valuesAt, text: "text", textAnchor: "end" }),
      ],
      legend,
    };
  }

  function map({ spans, most }, width) {
    const { colour, thickness, legend } = heat(most);
    const coordinates = spans.map((span) => span.slice(2, 4));
    const heads = spans.filter((span) => span[0] === span[2] && span[1] === span[3]);
    return {
      height: Math.min(width, 480),
      // A little room, so that sections on one line or one spot still have an extent.
      projection: { type: "reflect-y", inset: 12, domain: { type: "MultiPoint", coordinates: [...coordinates, [-1e-9, -1e-9]] } },
      color: { type: "identity" },
      marks: [
        Plot.link(spans, {
          x1: "0", y1: "1", x2: "2", y2: "3", strokeLinecap: "round", className: "spans",
          stroke: (span) => colour(span[4]), strokeWidth: (span) => thickness(span[4]),
        }),
        Plot.dot(heads, { x: "2", y: "3", symbol: "square", r: 4, fill: "white", stroke: ink }),
      ],
      legend,
    };
  }

  const shapes = { year, history, pareto, rates, diagram, map };
  const element = (tag, className, ...content) => {
    const made = Object.assign(document.createElement(tag), { className });
    made.append(...content);
    return made;
  };

  return (figure, width) => {
    const panel = JSON.parse(figure.dataset.panel);
    const { legend, ...options } = shapes[figure.dataset.shape](panel, width);
    const keys = legend.filter(Boolean).map((key) => element("span", "", ...key));
    const chart = Plot.plot({ width, style: { fontSize: "12px", fontFamily: "inherit" }, ariaLabel: panel.title, ...options });
    // Plot labels each mark, as "line" or "rule", and a label needs a role.
    for (const svg of [chart, ...keys.map((key) => key.firstChild)]) {
      for (const mark of svg.querySelectorAll("[aria-label]")) mark.role = "group";
    }
    figure.replaceChildren(element("figcaption", "", panel.title), chart, element("div", "legend", ...keys));
  };
})();
