<mujoco>
  <visual><headlight ambient="1 1 1" diffuse="0 0 0" specular="0 0 0"/></visual>
  <worldbody>
    <camera name="above" pos="0 0 6"/>
    <geom type="box" size="1 1 .01" pos="-1 1 0" rgba="1 0 0 1"/>
    <geom type="box" size="1 1 .01" pos="1 1 0" rgba="0 1 0 1"/>
    <geom type="box" size="1 1 .01" pos="-1 -1 0" rgba="0 0 1 1"/>
    <geom type="box" size="1 1 .01" pos="1 -1 0" rgba="1 1 0 1"/>
  </worldbody>
</mujoco>
