"""Panda3D geometry and textures from NumPy arrays."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from panda3d import core as p3d

from regrasp.game.skeleton import Array


def mesh(
    points: ArrayLike,
    triangles: ArrayLike,
    colours: ArrayLike = (1, 1, 1),
    normals: ArrayLike = (0, 0, 1),
    uv: ArrayLike = (0, 0),
    opacity: ArrayLike = 1,
) -> p3d.NodePath:
    """Each optional array holds a row for each point, or one row for all."""
    rows = np.ones((len(np.asarray(points)), 12), np.float32)
    rows[:, :3], rows[:, 3:6], rows[:, 6:9], rows[:, 10:] = points, normals, colours, uv
    rows[:, 9] = opacity
    layout = p3d.GeomVertexArrayFormat()
    layout.add_column("vertex", 3, p3d.Geom.NT_float32, p3d.Geom.C_point)
    layout.add_column("normal", 3, p3d.Geom.NT_float32, p3d.Geom.C_normal)
    layout.add_column("color", 4, p3d.Geom.NT_float32, p3d.Geom.C_color)
    layout.add_column("texcoord", 2, p3d.Geom.NT_float32, p3d.Geom.C_texcoord)
    data = p3d.GeomVertexData("", p3d.GeomVertexFormat.register_format(layout), p3d.Geom.UH_static)
    data.modify_array_handle(0).copy_data_from(rows)
    primitive = p3d.GeomTriangles(p3d.Geom.UH_static)
    primitive.modify_vertices().modify_handle().copy_data_from(
        np.ascontiguousarray(triangles, np.uint16)
    )
    geom = p3d.Geom(data)
    geom.add_primitive(primitive)
    node = p3d.GeomNode("mesh")
    node.add_geom(geom, p3d.RenderState.make(p3d.ColorAttrib.make_vertex()))
    return p3d.NodePath(node)


def grid(n_rows: int, n_columns: int, cells: ArrayLike = True) -> NDArray[np.int64]:
    """Triangles over points in rows; they face +Z if columns run along +X and rows along +Y.

    `cells`, (n_rows - 1, n_columns - 1), says which squares to fill.
    """
    rows, columns = np.nonzero(np.broadcast_to(cells, (n_rows - 1, n_columns - 1)))
    square = np.array([0, 1, n_columns + 1, 0, n_columns + 1, n_columns])
    return np.reshape(np.add.outer(rows * n_columns + columns, square), (-1, 3))


def fill(outline: Array) -> list[tuple[int, ...]]:
    """Triangles over the points of an anticlockwise outline."""
    triangulator = p3d.Triangulator()
    for x, y in outline:
        triangulator.add_polygon_vertex(triangulator.add_vertex(x, y))
    triangulator.triangulate()
    corners = (
        triangulator.get_triangle_v0,
        triangulator.get_triangle_v1,
        triangulator.get_triangle_v2,
    )
    return [tuple(v(i) for v in corners) for i in range(triangulator.get_num_triangles())]


def matrix(values: Array) -> p3d.LMatrix4:
    return p3d.LMatrix4(*values.T.ravel().tolist())


def sheet(
    xs: Array, ys: Array, colours: ArrayLike = (1, 1, 1), cells: ArrayLike = True
) -> p3d.NodePath:
    """A flat grid at z = 0, which a texture covers once."""
    x, y = np.meshgrid(xs, ys)
    points = np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)])
    uv = (points[:, :2] - points[0, :2]) / (points[-1, :2] - points[0, :2])
    return mesh(points, grid(len(ys), len(xs), cells), colours, uv=uv)


def paint(texture: p3d.Texture, pixels: NDArray[np.floating]) -> p3d.Texture:
    """Fill a texture from (rows, columns, RGB or RGBA) values in 0 to 1, bottom row first."""
    height, width, depth = pixels.shape
    if texture.get_x_size() != width or not texture.has_ram_image():
        layout = p3d.Texture.F_rgba8 if depth == 4 else p3d.Texture.F_rgb8
        texture.setup_2d_texture(width, height, p3d.Texture.T_unsigned_byte, layout)
        texture.wrap_u = texture.wrap_v = p3d.SamplerState.WM_clamp
        texture.minfilter = texture.magfilter = p3d.SamplerState.FT_linear
    data = (np.clip(pixels, 0, 1) * 255 + 0.5).astype(np.uint8)
    texture.set_ram_image(np.ascontiguousarray(data[..., [2, 1, 0, 3][:depth]]))
    return texture
