// One pair of shaders draws every pass. The vertex shader looks up its element's state, and folds
// away whatever does not belong to the pass. Colours stay in sRGB from the file to the screen.

/** Elements in each row of the state texture. Each takes two texels: its colour, then its flags. */
export const stateWidth = 1024;

export const flags = { visible: 1, selected: 2, coloured: 4, ghost: 8 } as const;

export const vertexShader = `
in vec4 colour;
in uint owner;
uniform sampler2D states;
flat out vec4 paint;
out vec3 place;

const vec3 selection = vec3(0.16, 0.50, 1.0);
const vec3 mist = vec3(0.52, 0.57, 0.64);

void main() {
  int element = int(owner >> 1);
  ivec2 texel = ivec2(2 * (element % ${stateWidth}), element / ${stateWidth});
  int state = int(texelFetch(states, texel + ivec2(1, 0), 0).r * 255.0 + 0.5);
  bool selected = (state & ${flags.selected}) != 0;
  bool ghost = (state & ${flags.ghost}) != 0;

  paint = colour;
  if ((state & ${flags.coloured}) != 0) paint = texelFetch(states, texel, 0);
  else if (selected) paint = vec4(selection, colour.a < 1.0 ? 0.55 : 1.0);
  else if (ghost) paint = vec4(mist, 0.045);

  #if defined(FACES)
    bool drawn = paint.a == 1.0;
  #elif defined(CAPS)
    bool drawn = paint.a == 1.0 && (owner & 1u) == 1u;
    paint.rgb *= 0.45;
  #elif defined(TRANSLUCENT)
    bool drawn = paint.a < 1.0;
  #elif defined(EDGES)
    bool drawn = paint.a > 0.0;
    if (selected) paint = vec4(selection * 0.62, 1.0);
    else if (ghost) paint = vec4(mist, 0.16);
    else paint = vec4(paint.rgb * 0.3, paint.a < 1.0 ? 0.3 : 0.55);
  #elif defined(HIDDEN_EDGES)
    bool drawn = selected;
    paint = vec4(selection, 0.4);
  #endif

  vec4 seen = modelViewMatrix * vec4(position, 1.0);
  place = seen.xyz;
  gl_Position = drawn && (state & ${flags.visible}) != 0 ? projectionMatrix * seen : vec4(2.0, 2.0, 2.0, 1.0);
}`;

export const fragmentShader = `
flat in vec4 paint;
in vec3 place;
uniform highp sampler2D cuts;
uniform int cutCount;

void main() {
  gl_FragColor = paint;
  #if defined(FACES) || defined(TRANSLUCENT)
    // Light from the sky, and from a lamp over the left shoulder so that no face in sight is dark.
    vec3 normal = normalize(cross(normalize(dFdx(place)), normalize(dFdy(place))));
    float lamp = max(dot(normal, vec3(-0.45, 0.35, 0.82)), 0.0);
    gl_FragColor.rgb *= 0.60 + 0.12 * dot(normal, viewMatrix[2].xyz) + 0.34 * lamp;
  #endif
  #ifdef CLIPPED
    for (int i = 0; i < cutCount; i++) {
      vec4 cut = texelFetch(cuts, ivec2(i % ${stateWidth}, i / ${stateWidth}), 0);
      if (dot(cut.xyz, place) > cut.w) discard;
    }
  #endif
}`;
