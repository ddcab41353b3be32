(* Hall's theorem, and a positive diagonal in a matrix whose lines all have one positive sum. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa Permutation.
From Companion Require Import Terms Sums.
Import ListNotations.
Open Scope Q_scope.

Section Hall.
  Context {X : Type} (dec : forall a b : X, {a = b} + {a <> b}).

  Section Graph.
    Context (adjacent : X -> X -> Prop) (decide : forall u v, adjacent u v \/ ~ adjacent u v).

    Definition matches (U V : list X) (f : X -> X) : Prop :=
      (forall u, In u U -> In (f u) V /\ adjacent u (f u)) /\ injective_on U f.
    Definition reaches_only (W V C : list X) : Prop :=
      forall w v, In w W -> In v V -> adjacent w v -> In v C.
    Definition crowded (U V : list X) : Prop := exists W C,
      NoDup W /\ incl W U /\ reaches_only W V C /\ (length C < length W)%nat.

    Lemma extend u U V v f : ~ In u U -> In v V -> adjacent u v -> matches U (remove dec v V) f ->
      matches (u :: U) V (fun x => if dec x u then v else f x).
    Proof.
      intros New Hv Adj [Into Inj].
      assert (Old : forall x, In x (u :: U) -> x <> u -> In x U) by (intros x []; congruence).
      assert (Avoid : forall x, In x U -> In (f x) V /\ f x <> v).
      { intros x [? _]%Into. now apply (in_remove dec). }
      split.
      - intros x Hx. destruct (dec x u) as [-> |]; [easy |].
        split; [apply Avoid | apply Into]; auto.
      - intros a b Ha Hb. destruct (dec a u), (dec b u); [congruence | | | auto];
          intros E; [destruct (Avoid b) | destruct (Avoid a)]; auto; congruence.
    Qed.

    (* If the others cannot do without v, some of them reach only their own partners, v included. *)
    Lemma needed U V v f : matches U V f -> crowded U (remove dec v V) ->
      exists W, incl W U /\ reaches_only W V (map f W) /\ In v (map f W).
    Proof.
      intros [Into Inj] (W & C & Distinct & Sub & Only & Few).
      assert (Wider : reaches_only W V (v :: C)).
      { intros w x Hw Hx Adj. destruct (dec v x); [now left | right].
        apply (Only w); auto using in_in_remove. }
      assert (Back : incl (v :: C) (map f W)).
      { apply NoDup_length_incl.
        - apply distinct_images; [easy |]. intros a b ? ?. auto.
        - rewrite map_length. simpl. lia.
        - intros x (w & <- & Hw)%in_map_iff. apply (Wider w); [easy | apply Into; auto ..]. }
      exists W. split; [easy |]. split; [| apply Back; now left].
      intros w x ? ? ?. apply Back. eauto.
    Qed.

    Theorem hall U : NoDup U -> forall V, (exists f, matches U V f) \/ crowded U V.
    Proof.
      induction 1 as [| u U New _ IH]; intros V; [left; now exists (fun x => x) |].
      destruct (IH V) as [[f M] | (W & C & ? & ? & ?)];
        [| right; exists W, C; auto using incl_tl].
      assert (Each : forall vs, incl vs V -> (exists g, matches (u :: U) V g) \/
        exists W, incl W U /\ reaches_only W V (map f W) /\ reaches_only [u] vs (map f W)).
      { induction vs as [| v vs Rest]; [right; now exists [] |]. intros [Hv Sub]%incl_cons_inv.
        destruct (Rest Sub) as [| (W & HW & Closed & Covered)]; [now left |].
        destruct (decide u v) as [Adj | Far].
        2: { right. exists W. repeat split; auto. intros w x [<- | []] [<- |]; [easy |].
             apply Covered; simpl; auto. }
        destruct (IH (remove dec v V)) as [[g G] | (W' & ? & Closed' & ?)%(needed U V v f M)].
        - left. eexists. apply extend; eassumption.
        - right. exists (W ++ W'). split; [now apply incl_app |]. unfold reaches_only in *.
          rewrite map_app. split; intros w x; rewrite !in_app_iff.
          + intros []; eauto.
          + intros ? [<- |]; eauto. }
      destruct (Each V (incl_refl V)) as [| (W & HW & Closed & Covered)]; [now left | right].
      exists (u :: nodup dec W), (map f (nodup dec W)). split; [| split; [| split]].
      - constructor; [rewrite nodup_In; auto | apply NoDup_nodup].
      - intros x [| ?%nodup_In]; simpl; auto.
      - intros w v Hw Hv Adj. apply (incl_map f (l1 := W)); [intros ?; apply nodup_In |].
        destruct Hw as [| ?%nodup_In]; [apply (Covered w) | apply (Closed w)]; simpl; auto.
      - rewrite map_length. simpl. lia.
    Qed.
  End Graph.

  Let member (l : list X) (x : X) : bool := if in_dec dec x l then true else false.

  Theorem positive_diagonal U (M : X -> X -> Q) s : NoDup U -> 0 < s ->
    (forall u v, In u U -> In v U -> 0 <= M u v) ->
    (forall u, In u U -> sum U (M u) == s /\ sum U (fun v => M v u) == s) ->
    exists f, matches (fun u v => 0 < M u v) U U f.
  Proof.
    intros Distinct Pos Nonneg Lines.
    assert (Decide : forall u v, 0 < M u v \/ ~ 0 < M u v) by (intros; lra).
    destruct (hall _ Decide U Distinct U)
      as [| (W & C & DW & Sub & Only & Few)]; [easy | exfalso].
    assert (Part : forall f, (forall x, In x U -> 0 <= f x) -> sum W f <= sum U f).
    { intros f F. rewrite (sum_permutation W (filter (member W) U)), sum_filter.
      - apply sum_le. intros x ?%F. destruct (member W x); simpl; lra.
      - apply NoDup_Permutation; auto using NoDup_filter. intros x. rewrite filter_In.
        unfold member. destruct (in_dec dec x W); intuition easy || auto. }
    assert (Mass : sum W (fun w => sum U (M w)) <= sum (filter (member C) U) (fun _ => s)).
    { rewrite sum_swap, sum_filter. apply sum_le. intros v Hv. unfold member.
      destruct (in_dec dec v C) as [| Out]; simpl.
      - rewrite Part, (proj2 (Lines v Hv)) by auto. lra.
      - rewrite (sum_le _ _ (fun _ => 0)), sum_const; [lra |]. intros w Hw. apply Qnot_lt_le. eauto.
        }
    rewrite (sum_ext W _ (fun _ => s)), !sum_const in Mass by (intros; apply Lines; auto).
    assert (Count : (length (filter (member C) U) <= length C)%nat).
    { apply NoDup_incl_length; [now apply NoDup_filter |]. intros x [_ H]%filter_In.
      unfold member in H. now destruct (in_dec dec x C). }
    pose proof (number_le (S (length (filter (member C) U))) (length W) ltac:(lia)) as More.
    rewrite number_S in More. nra.
  Qed.
End Hall.
