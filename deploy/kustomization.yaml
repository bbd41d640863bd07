# kubectl apply --kustomize deploy
# Each config map's name carries a hash of its files, so a change to one of them rolls the pods.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - kubernetes/keelroom.yaml
configMapGenerator:
  - name: keelroom-ports
    files:  # each port file, with the tide files and depth grids that it names: at most 1 MiB in all
      - site/ports/ours.toml
  - name: keelroom-feeds
    files:  # it may be empty
      - site/feeds.toml
patches:
  - patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata:
        name: keelroom
      spec:
        template:
          spec:
            containers:
              - name: keelroom
                env:
                  - { name: KEELROOM_FEEDS_FILE, value: /feeds/feeds.toml }
                volumeMounts:
                  - { name: feeds, mountPath: /feeds, readOnly: true }
                  # - { name: grids, mountPath: /grids, readOnly: true }
            volumes:
              - { name: feeds, configMap: { name: keelroom-feeds } }
              # For depth grids that are too large for a config map:
              # - { name: grids, persistentVolumeClaim: { claimName: keelroom-grids, readOnly: true } }
