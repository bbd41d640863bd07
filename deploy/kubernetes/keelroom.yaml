# Needs a secret named keelroom that holds KEELROOM_DATABASE_URL, for a PostgreSQL database with at least one access key.
# Needs a config map named keelroom-ports too. ../kustomization.yaml makes it, and rolls the pods when a file changes.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: keelroom
spec:
  minReadySeconds: 45  # longer than a pod takes to end, so that a rollout has at most one old pod still ending
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: { app: keelroom }
  template:
    metadata:
      labels: { app: keelroom }
    spec:
      automountServiceAccountToken: false
      # Otherwise the service below would set KEELROOM_PORT to its own address.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: keelroom }
      containers:
        - name: keelroom
          image: keelroom:1.1.0
          ports:
            - { name: http, containerPort: 8000 }
          envFrom:
            - secretRef: { name: keelroom }
          env:
            - { name: KEELROOM_MIGRATE, value: "false" }
            - { name: KEELROOM_PORTS_DIR, value: /ports }
            - { name: KEELROOM_BUNDLED_PORTS, value: "false" }
            - { name: KEELROOM_WORKERS, value: "2" }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            preStop:
              exec: { command: [sleep, "5"] }  # until the service has stopped sending requests here
          resources:
            requests: { cpu: 500m, memory: 384Mi }
            limits: { cpu: "2", memory: 1Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
            - { name: ports, mountPath: /ports, readOnly: true }
      volumes:
        - name: tmp
          emptyDir: { sizeLimit: 2Gi }  # large bodies wait here for their turn
        - name: ports
          configMap: { name: keelroom-ports }
---
apiVersion: v1
kind: Service
metadata:
  name: keelroom
spec:
  selector: { app: keelroom }
  ports:
    - { name: http, port: 80, targetPort: http }
---
# Without the database no replica is ready, but all can still calculate. This service keeps them reachable.
apiVersion: v1
kind: Service
metadata:
  name: keelroom-calculations
spec:
  publishNotReadyAddresses: true
  selector: { app: keelroom }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: keelroom
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: keelroom }
  minReplicas: 2
  # A pod may open 16 connections, and a rollout adds two pods. PostgreSQL gives ordinary roles 97 by default.
  maxReplicas: 3
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: keelroom
spec:
  minAvailable: 1
  selector:
    matchLabels: { app: keelroom }
