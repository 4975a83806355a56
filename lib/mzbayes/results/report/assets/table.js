// A sortable table that draws one page of rows at a time, so its size does not matter.
// A column has a title, `values` to sort by, and optionally `show(row)`, width, help and className.

const LEAST_IN_SIGHT = 120;
const collator = new Intl.Collator("en", { numeric: true });

class Table {
  constructor(host, { columns, noun, pageSize, onSelect, view }) {
    Object.assign(this, { columns, noun, pageSize, onSelect, view, rows: [], page: 0, selected: null, order: null });
    this.heads = columns.map((column) => {
      const button = element("button", { onclick: () => this.sortBy(column) }, column.title);
      const head = element("th", { className: column.className ?? "", title: column.help ?? "" }, button);
      head.style.width = column.width ? `${column.width}px` : "auto";
      return head;
    });
    this.body = element("tbody");
    this.status = element("span", { className: "status" });
    this.back = element("button", { onclick: () => this.turnTo(this.page - 1) }, "Previous");
    this.next = element("button", { onclick: () => this.turnTo(this.page + 1) }, "Next");
    const head = element("thead", {}, element("tr", {}, this.heads));
    host.append(
      element("div", { className: "scroll" }, element("table", { className: "list" }, head, this.body)),
      element("div", { className: "pager" }, this.status, this.back, this.next),
    );
  }

  show(rows) {
    this.rows = rows;
    if (this.order) {
      const { column: { values }, sign } = this.order;
      const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);
      rows.sort((a, b) => {
        const gaps = [missing(values[a]), missing(values[b])];
        return gaps[0] || gaps[1] ? gaps[0] - gaps[1] : sign * compare(values[a], values[b]);
      });
    }
    this.turnTo(0);
  }

  sortBy(column) {
    const sign = this.order?.column === column ? -this.order.sign : column.largestFirst ? -1 : 1;
    this.order = { column, sign };
    this.heads.forEach((head, number) => {
      head.ariaSort = this.columns[number] !== column ? null : sign > 0 ? "ascending" : "descending";
    });
    this.show(this.rows);
  }

  // Marks the row and turns to its page, if it is listed.
  select(row) {
    const focused = this.body.contains(document.activeElement);
    const place = this.rows.indexOf(row);
    this.selected = row;
    this.turnTo(place < 0 ? this.page : Math.floor(place / this.pageSize));
    if (focused) this.body.querySelector(".selected")?.focus({ preventScroll: true });
  }

  turnTo(page) {
    const start = page * this.pageSize;
    const shown = this.rows.slice(start, start + this.pageSize);
    this.page = page;
    this.body.replaceChildren(...shown.map((row, number) => this.line(row, start + number)));
    this.status.textContent = shown.length
      ? `${count(start + 1)}–${count(start + shown.length)} of ${count(this.rows.length)} ${this.noun}`
      : `No ${this.noun} match`;
    this.back.disabled = page === 0;
    this.next.disabled = start + shown.length >= this.rows.length;
  }

  line(row, place) {
    const cells = this.columns.map((column) => {
      const content = column.show ? column.show(row) : column.values[row];
      const cell = element("td", { className: column.className ?? "" }, content);
      cell.title = cell.textContent;
      return cell;
    });
    const onkeydown = (event) => {
      const target = this.rows[place + { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key]];
      if (target === undefined) return;
      event.preventDefault();
      this.onSelect(target);
    };
    const className = row === this.selected ? "selected" : "";
    return element("tr", { className, tabIndex: 0, onclick: () => this.open(row), onkeydown }, cells);
  }

  // In a narrow window, such as Galaxy's, the row's `view` lies below the table, and a click would seem to do nothing.
  open(row) {
    this.onSelect(row);
    if (this.view?.getBoundingClientRect().top > innerHeight - LEAST_IN_SIGHT) this.view.scrollIntoView({ block: "nearest" });
  }
}
