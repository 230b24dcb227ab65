# One node: ISOLUME_TOKENS=NAME:TOKEN SCENES=/path/to/scenes docker compose -f docker/compose.yml up
services:
  server:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    image: isolume
    environment:
      ISOLUME_TOKENS: ${ISOLUME_TOKENS:?set ISOLUME_TOKENS}
      ISOLUME_ALLOW_PATH: /scenes
    ports:
      - 127.0.0.1:5000:5000
    volumes:
      - data:/data
      - ${SCENES:?set SCENES to the folder of your scenes}:/scenes:ro
    stop_grace_period: 2m
    restart: unless-stopped

volumes:
  data:
