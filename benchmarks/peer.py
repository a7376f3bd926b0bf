"""The usual route, for comparison: ICP from a near start, then each point's distance to a ready mesh.

Usage: python benchmarks/peer.py POINTS.ply MESH.ply START.npy OUT.npy
"""

import sys

import numpy as np
import open3d as o3d

points_file, mesh_file, start_file, out_file = sys.argv[1:]
cloud, mesh = o3d.io.read_point_cloud(points_file), o3d.io.read_triangle_mesh(mesh_file)
target = o3d.geometry.PointCloud(mesh.vertices)
target.normals = mesh.vertex_normals

registration = o3d.pipelines.registration
sample = cloud.uniform_down_sample(len(cloud.points) // 50_000)
fit = registration.registration_icp(
    sample, target, 2.0, np.load(start_file), registration.TransformationEstimationPointToPlane()
)

scene = o3d.t.geometry.RaycastingScene()
scene.add_triangles(o3d.t.geometry.TriangleMesh.from_legacy(mesh))
aligned = np.asarray(cloud.transform(fit.transformation).points, dtype=np.float32)
np.save(out_file, scene.compute_distance(o3d.core.Tensor(aligned)).numpy())
