// Where Kibana's rule API lies, both in a real Kibana and on our server.
export const RULES = '/api/detection_engine/rules';
export const PREBUILT = '/internal/detection_engine/prebuilt_rules';
export const FLEET = '/api/fleet/epm/packages';
