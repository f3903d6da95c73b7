// The calculation sheet: every figure of each stage, shaft, bearing and joint with its source, and then its checks.

const NOT_ON_SHEET = ["kind", "label", "family", "checks", "gear_data", "meshes", "low_mm", "high_mm", "inputs", "gears"];
// Besides the keys of its definition, these are what a stage is rated from.
const STAGE_INPUTS = /^(service_factor|life_h|input_|rating$|pressure_angle|rack_(dedendum|root)|thinning|accuracy|flank_(rough|mod)|helix_mod|tip_relief|oil$|sigma_|agma_|allowable_|rated_oil)/;
const isRecord = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
const without = (record, ...fields) => Object.fromEntries(Object.entries(record).filter(([field]) => !fields.includes(field)));

// [field, value] of all that a record holds. A record within it passes on its unit or its name.
function fieldsOf(record) {
  return Object.entries(record).filter(([field]) => !NOT_ON_SHEET.includes(field)).flatMap(([field, value]) => {
    if (Array.isArray(value) && value.some(isRecord)) return value.flatMap((item, index) => fieldsOf({ [`${field}_${index + 1}`]: item }));
    if (!isRecord(value)) return [[field, value]];
    const named = (inner) => (field === "factors" ? inner : field === "masses_kg" ? `mass_of_${inner}_kg` : `${field}_${inner}`);
    return fieldsOf(value).map(([inner, item]) => [named(inner), item]);
  });
}

function symbolOf(symbol) {
  const [letter, index] = symbol.split("_");
  return [html("i", {}, letter), index && html("sub", {}, index)];
}

// A row for each field, with a value from each of the `records`. A field that is empty in all of them has none.
function figureRows(fields, records, contexts, digits = 5) {
  return fields.filter((field) => records.some((record) => ![undefined, ""].includes(record[field]))).map((field) => {
    const term = termOf(field, ...contexts);
    const cell = (value) => (/safety|life_h/.test(field) && value > 1e7 ? ["ample"] : fieldValue(field, value, term.unit, digits));
    const cells = records.map((record) => ([undefined, ""].includes(record[field]) ? ["–"] : cell(record[field])));
    const row = [term.words, symbolOf(term.symbol), ...cells.map(([value]) => value), cells.find((own) => own[1])?.[1], term.source];
    return marked(row, /^safety_|^life_h$/.test(field) && term.source !== "The study" && "binding");
  });
}

function figureTable(columns, rows) {
  const element = table(["Quantity", "Symbol", ...columns.map((words) => `#${words}`), "Unit", "Source"], rows);
  element.classList.add("sourced", columns.length > 2 ? "wide" : `of-${columns.length}`);
  return element;
}

function sheetTable(record, ...contexts) {
  const flat = Object.fromEntries(fieldsOf(record));
  return figureTable(["Value"], figureRows(Object.keys(flat), [flat], contexts));
}

function checkTable(checks, words = (check) => check.name) {
  const sense = ({ value, limit, margin }) => (value === null || value === limit ? "" : value > limit === margin >= 0 ? "≥" : "≤");
  const rows = checks.map((check) =>
    marked([words(check), ...checkFigures(check).toSpliced(1, 0, !isUnrated(check) && sense(check)), unitName(check.unit), marginWords(check)], classOfCheck(check)));
  return rows.length > 0 && html("div", { class: "limits" }, table(["Check", "#Value", "", "#Limit", "Unit", "#Margin"], rows));
}

function stageFigures(record, inputs, ...contexts) {
  const flat = Object.fromEntries(fieldsOf(record));
  const isInput = (field) => STAGE_INPUTS.test(field) || inputs.some((key) => field.replace(/_(mm|deg|n|um)$/, "") === key);
  const isFactor = (field) => field in (record.factors ?? {}) || /_factors?$|^load_sharing$/.test(field);
  const groupOf = (field) => (isInput(field) ? "Inputs" : isFactor(field) ? "Factors" : /stress|limit_mpa|safety|^rated_|_temperature/.test(field) ? "Results" : "Geometry and loads");
  return figureTable(["Value"], ["Inputs", "Geometry and loads", "Factors", "Results"].flatMap((group) =>
    rowsUnder(group, figureRows(Object.keys(flat).filter((field) => groupOf(field) === group), [flat], contexts))));
}

// A change pair runs only for the share of the life that its speed has.
function stageSheet(design, stage, index) {
  const share = design.speeds?.reduce((sum, speed) => sum + speed.share * speed.stages.includes(index + 1), 0) ?? 1;
  const duty = { ...SETTINGS.duty, life_h: SETTINGS.duty.life_h && share * SETTINGS.duty.life_h };
  const order = (gears) => html("p", { class: "note" }, `Lists read: ${gears.map(spaced).join(" / ")}.`);
  const own = stage.meshes ? without(stage, "safety_pitting", "safety_root", "safety_scuffing") : stage;
  return [
    order(stage.gears ?? ["driver", "driven"]),
    stageFigures({ ...duty, ...own }, stage.inputs, stage.rating, stage.kind, stage.family),
    stage.meshes?.map((mesh) => [html("h4", {}, `Mesh: ${mesh.gears.map(spaced).join(" / ")}`), stageFigures(mesh, stage.inputs, mesh.rating, "pair")]),
    checkTable(stage.checks),
  ];
}

const SHAFT_ROWS = {
  Inputs: ["material", "tensile_strength_mpa", "yield_strength_mpa", "speed_rpm", "torque_nm", "radial_load_n", "rated_radial_load_n", "axial_load_n"],
  "Load factors": ["load_factors_fatigue", "load_factors_highest", "load_factors_peak", "load_factors_bearing_life"],
};
const BEARING_ROWS = {
  Inputs: ["maker", "name", "type", "bore_mm", "outside_mm", "width_mm", "position_mm", "load_offset_mm", "takes_thrust", "dynamic_rating_n", "static_rating_n",
    "radial_load_n", "axial_load_n", "life_needed_h"],
  Factors: ["radial_factor", "axial_factor", "life_exponent"],
  Results: ["equivalent_load_n", "dynamic_rating_needed_n", "life_h", "static_load_n", "static_rating_needed_n", "shaft_fit", "bore_fit"],
};
const SECTIONS_ABREAST = 8;

const groupedRows = (groups, records, context) => Object.entries(groups).flatMap(([group, fields]) => rowsUnder(group, figureRows(fields, records, [context], 4)));

// The pressures of a joint have the source of its type.
function jointRecord({ type, pressure_mpa: pressure, allowed_pressure_mpa: allowed, ...joint }) {
  const kind = { "shrink fit": "fit", spline: "spline" }[type] ?? "key";
  const given = (field) => (joint[field][0] ? joint[field] : undefined);
  return { ...joint, type, key_mm: given("key_mm"), keyway_depths_mm: given("keyway_depths_mm"), interference_um: given("interference_um"),
    safety_root: joint.safety_root || undefined, [`${kind}_pressure_mpa`]: pressure, [`allowed_${kind}_pressure_mpa`]: allowed };
}

function shaftSheet(shaft, checks) {
  const flat = Object.fromEntries(fieldsOf(without(shaft, "bearing", "bearings", "joints", "sections", "bending")));
  const results = Object.keys(flat).filter((field) => !Object.values(SHAFT_ROWS).flat().includes(field));
  const sections = shaft.sections.map((section) => ({ ...section, notch: { "cut on the shaft": "teeth" }[section.notch] ?? section.notch, fillet_mm: section.fillet_mm || undefined }));
  const tables = Math.ceil(sections.length / SECTIONS_ABREAST);
  const abreast = Array.from({ length: tables }, (_, n) => sections.slice(...[n, n + 1].map((end) => Math.ceil((end * sections.length) / tables))));
  const joints = shaft.joints.filter((joint) => joint.type !== "cut on the shaft").map(jointRecord);
  const pressures = ["key", "fit", "spline"].flatMap((kind) => [`${kind}_pressure_mpa`, `allowed_${kind}_pressure_mpa`]);
  const jointFields = ["type", "position_mm", "diameter_mm", "length_mm", "key_mm", "keyway_depths_mm", ...pressures, "interference_um", "safety_root", "shaft_fit", "bore_fit"];
  const part = (title, content) => html("div", { class: "together" }, html("h4", {}, title), content);
  return [
    html("div", { class: "together" }, figureTable(["Value"], groupedRows({ ...SHAFT_ROWS, Results: results }, [flat], "shaft"))),
    abreast.map((own) => part("Sections, by DIN 743", figureTable(own.map((section) => section.notch), figureRows(Object.keys(without(own[0], "notch")), own, ["section"], 3)))),
    part("Bearings", figureTable(BEARING_SIDES.map(capital), groupedRows(BEARING_ROWS, shaft.bearings, "bearing"))),
    joints.length > 0 && part("Joints", figureTable(joints.map(jointName), figureRows(jointFields, joints, ["joint"], 4))),
    html("div", { class: "together" }, checkTable(checks.filter((check) => check.value !== 0 || !check.id.endsWith("_joint")),
      (check) => check.name.replace(/^shaft \d+ (idler )?/, "").replace("upstream", "input side").replace("downstream", "output side"))),
  ];
}

function sheetHead(design) {
  const checks = [...design.checks, ...design.stages.flatMap((stage) => stage.checks)];
  const [failed, advised] = [checks.filter(fails).length, checks.filter((check) => check.margin < 0 && check.severity === "advice").length];
  const verdict = failed ? `It FAILS ${failed} of its ${checks.length} checks.` : !design.passes ? "Its strength is NOT RATED."
    : `It passes its ${checks.length} checks${advised ? `, but breaks ${advised} that only advise` : ""}.`;
  const lines = [
    ["Study", document.title],
    ["Duty", SETTINGS.duty_words?.[system()].replace(/^Duty: /, "")],
    ["Spectrum", SETTINGS.spectrum?.length > 0 && SETTINGS.spectrum.map(([share, torque, speed]) =>
      html("div", {}, `${quantity(share, "%")} of the time at ${quantity(torque, "%")} of the torque and ${quantity(speed, "%")} of the speed`))],
    ["Speeds", design.speeds?.map((speed) =>
      html("div", {}, `${quantity(speed.output_speed_rpm, "rpm")} through stage ${speed.stages.join(" + ")}, for ${quantity(speed.share, "%")} of the life`))],
    [nameOf(design), design.stages.map((_, index) => html("div", {}, stageTitle(design, index)))],
    ["Result", html("strong", { class: !design.passes && "fail" }, verdict, SETTINGS.miss && " It does NOT meet the study.")],
    ["Tightest check", capital(design.binds)],
    ...design.warnings.map((words) => ["Warning", words]),
    ["Method", `optidrive ${SETTINGS.version}. Standards are followed at second hand, under the assumptions at the end; this sheet certifies nothing.`],
  ];
  const signing = ["Prepared by", "Checked by"].map((role) => [role, "", "", ""]);
  return html("div", { class: "sheet-head" },
    html("dl", {}, lines.filter(([, words]) => words).map(([name, words]) => [html("dt", {}, name), html("dd", {}, words)])),
    html("div", { class: "signing" }, table(["", "Name", "Date", "Signature"], signing)));
}

// `drawings` are those of its shafts, which the sheet shows when it is printed alone.
function calculationSheet(design, drawings) {
  const part = (title, ...content) => html("details", { class: "sheet", "data-fold": `sheet ${title.split(":")[0]}` }, html("summary", {}, title), content);
  const shafts = design.parts.length && design.gearbox ? design.gearbox.shafts : [];
  const ofShaft = (index) => design.checks.filter((check) => check.id.startsWith(`shaft_${index + 1}_`));
  const onShafts = shafts.flatMap((_, index) => ofShaft(index));
  const drawingOf = (index) => drawings.filter((drawn) => drawn.shaft === index).map((drawn) => html("div", { class: "sheet-only" }, shaftFigure(drawn)));
  return [
    html("div", { class: "heading" }, html("h3", {}, "Calculation sheet"), html("button", { click: printSheet }, "Print the sheet alone")),
    sheetHead(design),
    design.motor && part("Motor", sheetTable(design.motor, "motor")),
    design.stages.map((stage, index) => part(stageTitle(design, index), stageSheet(design, stage, index))),
    shafts.map((shaft, index) => part(`Shaft ${design.shaft_numbers[index]}, with its bearings and joints`, drawingOf(index), shaftSheet(shaft, ofShaft(index)))),
    part(design.gearbox ? "Whole drive, housing and heat" : "Whole drive", sheetTable({ ...figuresOf(design), ...without(design.gearbox ?? {}, "bodies", "shafts") }, "gearbox"),
      checkTable(design.checks.filter((check) => !onShafts.includes(check)))),
  ];
}

function printSheet() {
  document.body.dataset.printing = "sheet";
  print();
}
