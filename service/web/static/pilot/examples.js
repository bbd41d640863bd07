// The first is the list-reserve paper's ship, with the length overall of its class.
export const EXAMPLES = {
  "Q-Flex": {
    name: "Example Q-Flex",
    type: "lng_carrier",
    containment: "membrane",
    loa_m: 315,
    lpp_m: 300,
    beam_m: 50,
    draught_m: 12.5,
    draught_density_kg_m3: 1000,
    displacement_t: 145200,
    kg_m: 17,
    gm_m: 5.3,
    windage_area_m2: 7500,
    windage_drag_coefficient: 0.9693,
    windage_centre_m: 13,
    towing_point_m: 26,
  },
  "Few particulars": { name: "Example LNG carrier", type: "lng_carrier", containment: "membrane", capacity_m3: 174000 },
  Tanker: { name: "Example Aframax", type: "tanker", deadweight_t: 110000, draught_m: 11.8 },
};
