import type { ComponentChildren } from "preact";

export interface Column<T> {
  title: string;
  cell: (row: T) => ComponentChildren;
  numeric?: boolean;
}

/** The first column names the row. On a phone each row becomes a block, whose cells carry their titles. */
export function Table<T>({ rows, columns, id }: { rows: T[]; columns: Column<T>[]; id: (row: T) => string }) {
  return (
    <div class="table">
      <table>
        <thead>
          <tr>
            {columns.map(({ title, numeric }) => (
              <th key={title} scope="col" class={numeric ? "numeric" : ""}>
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={id(row)}>
              {columns.map(({ title, numeric, cell }) => (
                <td key={title} data-title={title} class={numeric ? "numeric" : ""}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
